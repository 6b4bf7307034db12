# Removes all that create.yaml makes. The order of the paths does not matter.
deletes:
  - mibgate:/te/tunnels/tunnel[index=1][instance=0][ingress=192.168.100.1][egress=192.168.101.1]
  - mibgate:/te/explicit-hops/hop[list=1]
  - mibgate:/te/resources/resource[index=5]
