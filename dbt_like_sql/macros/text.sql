-- A text as corrections compare it: case, spacing and a spreadsheet's leading quote do not matter.
create macro plain_text(text) as
    nullif(trim(regexp_replace(lower(text), '[\s\x{a0}]+', ' ', 'g'), ' '''), '');

-- Whether a value is an event's own correction, or follows that of a similar text.
create macro basis_of(corrected, followed) as
    case when corrected is not null then 'correction' when followed is not null then 'similar' end;

-- A correction comes first, then the register, the inferred group, and the item's own system.
create macro system_of(of_item, basis, registered, inferred) as
    coalesce(if(basis is null, null, of_item), registered, inferred, of_item);

-- What is at stake in some jobs, in the unit that a ranking uses.
create macro loss_in(unit, money, hours, jobs) as
    greatest(case unit when 'money' then money when 'hours' then hours else jobs end, 0);
