select * from int_drift_judged order by delivery_id, measure desc, field
