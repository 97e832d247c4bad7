return require("foot")
