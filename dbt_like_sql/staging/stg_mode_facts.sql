select *
from (
    values
        ('reset_okay', true, true, false),
        ('cannot_justify', false, null, false),
        ('false_alarm', true, false, false),
        ('assisted_repair', true, true, true),
        ('misled_repair', true, false, true),
        ('manual_repair', false, null, true)
) as modes (outage_mode, indicated, indication_correct, repaired)
