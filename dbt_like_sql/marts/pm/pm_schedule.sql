select * from int_pm_tasks_dated
qualify row_number() over (partition by asset_id, component order by due_at, place) = 1
order by place
