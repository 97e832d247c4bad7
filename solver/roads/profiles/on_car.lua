api_version = 4

return require("vehicle")(function(profile) end)
