# Removes all that create.yaml makes. The order of the paths does not matter.
deletes:
  - mibgate:/mvpn/vrfs/vrf[name=red]
  - mibgate:/mvpn/pmsi-templates/template[vrf=red]
