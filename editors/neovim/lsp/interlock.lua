return require("interlock.server").configuration()
