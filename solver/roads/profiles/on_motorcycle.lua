-- A motorcycle or a motor three-wheeler. It also takes tracks and paths, unless they are closed to it.

api_version = 4

return require("vehicle")(function(profile)
  profile.vehicle_height = 1.8
  profile.vehicle_width = 1.2
  profile.vehicle_length = 3
  profile.vehicle_weight = 700
  profile.vehicle_max_speed = 45
  profile.turn_penalty = 5
  profile.properties.u_turn_penalty = 8
  profile.access_tags_hierarchy = Sequence { "motorcycle", "motor_vehicle", "vehicle", "access" }
  profile.restrictions = Sequence { "motorcycle", "motor_vehicle", "vehicle" }
  profile.avoid.motorway = true
  profile.avoid.motorway_link = true
  profile.speeds.highway.track = 12
  profile.speeds.highway.path = 8
end)
