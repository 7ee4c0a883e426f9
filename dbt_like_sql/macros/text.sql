-- A text as corrections compare it: case, spacing and a spreadsheet's leading quote do not matter.
create macro plain_text(text) as
    nullif(trim(regexp_replace(lower(text), '[\s\x{a0}]+', ' ', 'g'), ' '''), '');

-- Whether a value is an event's own correction, or follows that of a similar text.
create macro basis_of(corrected, followed) as
    case when corrected is not null then 'correction' when followed is not null then 'similar' end;
