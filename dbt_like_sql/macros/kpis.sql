-- Unknown where nothing failed, or where nothing ran.
create macro mtbf(operating_hours, failures) as nullif(operating_hours, 0) / nullif(failures, 0);

create macro mttr(repair_hours, closed_repairs) as repair_hours / nullif(closed_repairs, 0);
