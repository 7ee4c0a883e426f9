select * from int_lane_estimated order by asset_type, component
