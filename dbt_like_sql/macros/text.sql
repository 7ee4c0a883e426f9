-- A text as corrections compare it: case, spacing and a spreadsheet's leading quote do not matter.
create macro plain_text(text) as
    nullif(trim(regexp_replace(lower(text), '[\s\x{a0}]+', ' ', 'g'), ' '''), '');
