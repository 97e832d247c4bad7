-- A two-axle refuse truck. It keeps out of alleys, and of streets too low, narrow or weak for it.

api_version = 4

return require("vehicle")(function(profile)
  profile.vehicle_height = 3.4
  profile.vehicle_width = 2.5
  profile.vehicle_length = 8
  profile.vehicle_weight = 12000
  profile.vehicle_max_speed = 70
  profile.turn_penalty = 12
  profile.properties.u_turn_penalty = 60
  profile.access_tags_hierarchy = Sequence { "hgv", "motorcar", "motor_vehicle", "vehicle", "access" }
  profile.restrictions = Sequence { "hgv", "motor_vehicle", "vehicle" }
  profile.service_tag_forbidden = Set { "emergency_access", "alley", "drive-through" }
end)
