select * from computed.life_models
