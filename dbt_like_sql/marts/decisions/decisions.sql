select * from int_decisions_judged order by decided_at desc, action_key
