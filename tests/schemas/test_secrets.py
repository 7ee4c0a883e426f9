import pytest

from wearline.schemas.errors import UsageError
from wearline.schemas.secrets import without_passwords, without_secrets

SECRET = "Tr0ub4dor"
ADDRESS = f"postgresql://reader:{SECRET}@db/cmms"


@pytest.mark.parametrize(
    "settings",
    [
        f'[[source]]\nname = "a"\ndatabase = {ADDRESS}',
        f'[[source]]\nname = "a"\ndatabase = ["{ADDRESS}"]\nquery = "select 1"',
        f'[[source]]\nname = "a"\ndatabase_env = "{ADDRESS}"\nquery = "select 1"',
        f'[[source]]\nname = "a"\ndatabase = "{ADDRESS}"',
        f'[[source]]\nname = "a"\npassword = {SECRET}',
        f'source = "{ADDRESS}"',
        f'[notify]\nurls_env = "mailto://me:{SECRET}@relay"',
        f'[notify]\nurls = [["slack://{SECRET}"]]',
        f'[notify]\nurls = "slack://{SECRET}',
        f'[serve]\nwebhook_url = "hooks/{SECRET}"',
    ],
)
def test_a_mistake_in_the_settings_is_told_without_the_secret(plant, settings):
    plant.write("wearline.toml", settings)
    with pytest.raises(UsageError) as raised:
        plant.project.load_settings()
    assert SECRET not in str(raised.value)


@pytest.mark.parametrize(
    ("address", "secret"),
    [
        (ADDRESS, SECRET),
        ("postgresql://reader:p%40ss%2Fword@db/cmms", "p@ss/word"),
        (f"postgresql://db/cmms?user=reader&password={SECRET}", SECRET),
        (f"mssql+pyodbc:///?odbc_connect=Server%3Ddb%3BPWD%3D%7B{SECRET}%7D", SECRET),
    ],
)
def test_a_library_that_repeats_a_password_is_not_quoted(address, secret):
    said = without_secrets(f"Login with {secret} failed for {address}", address)
    assert said == "Login with *** failed for ***"
    assert secret not in without_passwords(address)
