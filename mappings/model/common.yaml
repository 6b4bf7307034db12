# Tables that belong to no one MPLS module.
tables:
  interface:
    keys: [if-index]
    anchor: name
    watch: [oper-status, admin-status, last-change]
    discontinuity: discontinuity-time
    settable: [admin-status, description]

  system:
    anchor: up-time

  # The gateway fills this one itself.
  device:
    local: true

nodes:
  /device/state:
    rows: device
