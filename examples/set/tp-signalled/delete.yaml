# Removes all that create.yaml makes. The order of the paths does not matter.
deletes:
  - mibgate:/te/tunnels/tunnel[index=1][instance=0][ingress=1][egress=2]
  - mibgate:/te/resources/resource[index=5]
  - mibgate:/te/transport-profile/nodes/node[local-id=1]
  - mibgate:/te/transport-profile/nodes/node[local-id=2]
