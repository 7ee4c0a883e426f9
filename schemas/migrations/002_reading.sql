alter table event_versions add column item varchar;
alter table event_versions add column work_action varchar;
alter table event_versions add column failure_mode varchar;
alter table event_versions add column kind_is_stated boolean;

-- How the file was read, as JSON. Later files with its columns are read the same way.
alter table deliveries add column pinned_reading varchar;
-- Such a file, and later ones like it, are read by settings, profiles and usual headers alone.
alter table deliveries add column predates_inference boolean default false;
update deliveries set predates_inference = was_loaded;
