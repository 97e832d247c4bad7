-- A handcart or a pedal cart. It takes lanes and footways and passes bollards, but no steps and no fast roads.

api_version = 4

return require("vehicle")(function(profile)
  profile.vehicle_height = 1.8
  profile.vehicle_width = 0.9
  profile.vehicle_length = 2.5
  profile.vehicle_weight = 300
  profile.vehicle_max_speed = 6
  profile.turn_penalty = 2
  profile.oncoming_turn_penalty = 0
  profile.properties.u_turn_penalty = 5
  profile.access_tags_hierarchy = Sequence { "vehicle", "access" }
  profile.restrictions = Sequence { "vehicle" }
  for _, kind in ipairs { "motorway", "motorway_link", "motorroad" } do
    profile.avoid[kind] = true
  end
  for _, kind in ipairs { "track", "path", "footway", "pedestrian", "cycleway" } do
    profile.speeds.highway[kind] = 5
  end
  for _, kind in ipairs { "bollard", "block", "kerb" } do
    profile.barrier_whitelist[kind] = true
  end
end)
