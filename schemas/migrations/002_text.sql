-- A project that had results before components could be inferred keeps its groups until it asks.
create table text_defaults as
select not exists (from deliveries where was_loaded) as infer_groups;
