select
    asset_type,
    component,
    trend_failures as failures,
    trend_laplace_u as laplace_u,
    trend_laplace_p_value as laplace_p_value,
    trend_crow_amsaa_shape as crow_amsaa_shape,
    trend_crow_amsaa_lower as crow_amsaa_lower,
    trend_crow_amsaa_upper as crow_amsaa_upper,
    trend_crow_amsaa_p_value as crow_amsaa_p_value,
    trend_drift_p_value as drift_p_value,
    trend_trend as trend,
    trend_undermines_fit as undermines_fit
from computed.life_models
where trend_is_tested
order by group_id
