-- A city bus, as changes to OSRM's car profile. `require` finds that in OSRM's own folder.

api_version = 4

local car = require("car")

local BUS_TAGS = { "bus", "psv" }
-- Tags that give buses a lane against a one-way street's traffic.
local CONTRAFLOW_TAGS = { "busway", "busway:left", "busway:right" }

local function setup()
  local profile = car.setup()

  profile.vehicle_height = 3.2
  profile.vehicle_width = 2.55
  profile.vehicle_length = 12
  profile.vehicle_weight = 12000
  profile.vehicle_max_speed = 80
  profile.properties.u_turn_penalty = 60

  -- The most specific tag decides: on access, on one-way streets and on banned turns.
  profile.access_tags_hierarchy = Sequence { "bus", "psv", "motor_vehicle", "vehicle", "access" }
  profile.restrictions = Sequence { "bus", "psv", "motor_vehicle", "vehicle" }
  for _, tag in ipairs(BUS_TAGS) do
    profile.access_tag_whitelist[tag] = true
    profile.access_tag_blacklist[tag] = nil
  end
  profile.barrier_whitelist.bus_trap = true
  profile.barrier_whitelist.sump_buster = true
  profile.avoid.hov_lanes = nil
  profile.speeds.highway.busway = 40
  profile.speeds.highway.bus_guideway = 40

  for _, service in ipairs { "alley", "drive-through", "parking_aisle" } do
    profile.service_tag_forbidden[service] = true
  end
  -- Each set of roads that a query may exclude costs another hierarchy.
  profile.excludable = Sequence {}
  return profile
end

local function has_contraflow_lane(way)
  for _, tag in ipairs(CONTRAFLOW_TAGS) do
    if way:get_value_by_key(tag) == "opposite_lane" then
      return true
    end
  end
  return false
end

local function process_way(profile, way, result, relations)
  -- An empty bus cannot count on a ferry, whose sailings the map does not give.
  if way:get_value_by_key("highway") then
    profile.oneway_handling = not has_contraflow_lane(way)
    car.process_way(profile, way, result, relations)
  end
end

return {
  setup = setup,
  process_way = process_way,
  process_node = car.process_node,
  process_turn = car.process_turn,
}
