select * from int_lives_fitted as life_models
anti join (select * from int_mttr_allocated where has_children) as assemblies
    on basis = 'none'
    and life_models.asset_type = assemblies.asset_type
    and life_models.component = assemblies.component
