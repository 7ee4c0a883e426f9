select int_pm_inputs.*, pms_inferred, if(is_drawn, likely_lives, null) as likely_lives
from int_pm_inputs
inner join computed.pm_lives on place = group_id
order by group_id
