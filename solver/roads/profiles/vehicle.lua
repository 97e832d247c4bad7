-- What the wheeled profiles share: OSRM's own car, changed for a collection round.

local car = require("car")

local unfit_to_stop = Set { "motorway", "motorway_link" }

local function process_way(profile, way, result, relations)
  car.process_way(profile, way, result, relations)

  -- The best way is the quickest, so that tables of durations are enough to choose between two headings.
  -- Only entering a private or residents-only street still weighs more than it takes.
  result.forward_rate = result.forward_speed / 3.6
  result.backward_rate = result.backward_speed / 3.6
  if result.duration > 0 then
    result.weight = result.duration
  end

  if unfit_to_stop[way:get_value_by_key("highway")] or way:get_value_by_key("tunnel") == "yes" then
    result.is_startpoint = false
  end
end

-- `adapt` changes the car's settings in place.
return function(adapt)
  local function setup()
    local profile = car.setup()
    profile.excludable = Sequence {} -- each would be contracted apart, and none is ever asked for
    adapt(profile)
    return profile
  end
  return { setup = setup, process_way = process_way, process_node = car.process_node, process_turn = car.process_turn }
end
