select * from life_models
anti join (select * from mttr_allocations where has_children) as assemblies
    on basis = 'none'
    and life_models.asset_type = assemblies.asset_type
    and life_models.component = assemblies.component
