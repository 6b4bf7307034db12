# Removes all that create.yaml makes. The order of the paths does not matter.
deletes:
  - mibgate:/te/tunnels/tunnel[index=4][instance=0][ingress=192.0.2.1][egress=328]
  - mibgate:/te/explicit-hops/hop[list=1]
  - mibgate:/te/explicit-hops/hop[list=2]
  - mibgate:/te/resources/resource[index=9]
