# Tables that belong to no one MPLS module.
tables:
  interface:
    keys: [if-index]
    anchor: name

  # The gateway fills this one itself.
  device:
    local: true

nodes:
  /device/state:
    rows: device
