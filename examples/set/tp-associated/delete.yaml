# Removes all that create.yaml makes. The order of the paths does not matter.
deletes:
  - mibgate:/te/tunnels/tunnel[index=1][instance=1][ingress=1][egress=2]
  - mibgate:/te/tunnels/tunnel[index=2][instance=1][ingress=2][egress=1]
  - mibgate:/lsr/cross-connects/cross-connect[index=0x00000001]
  - mibgate:/lsr/in-segments/in-segment[index=0x00000001]
  - mibgate:/lsr/out-segments/out-segment[index=0x00000001]
  - mibgate:/te/resources/resource[index=5]
  - mibgate:/te/transport-profile/nodes/node[local-id=1]
  - mibgate:/te/transport-profile/nodes/node[local-id=2]
