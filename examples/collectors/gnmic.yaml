# gnmic as a collector for several routers behind one gateway, serving Prometheus on port 9804:
#
#   gnmic --config gnmic.yaml subscribe
#
# Each target has the gateway's address and the name that the gateway has for the router.
# set-target sends that name with each subscription, and every metric gets it as a label.
encoding: proto
tls-ca: ca.pem # from the gateway's state-dir
username: noc  # the password is taken from GNMIC_PASSWORD

targets:
  pe1: {address: "127.0.0.1:9339"}
  pe2: {address: "127.0.0.1:9339"}

subscriptions:
  counters:
    set-target: true
    stream-mode: sample
    sample-interval: 30s
    paths:
      - /interfaces/interface/state/counters
      - /network-instances/network-instance[name=DEFAULT]/mpls/lsps/constrained-path/tunnels/tunnel/state/counters
  status:
    set-target: true
    stream-mode: on-change
    heartbeat-interval: 5m
    paths:
      - /interfaces/interface/state/oper-status
      - /network-instances/network-instance[name=DEFAULT]/mpls/lsps/constrained-path/tunnels/tunnel/state/oper-status

outputs:
  prometheus:
    type: prometheus
    listen: 127.0.0.1:9804
    strings-as-labels: true
    expiration: 11m # outlasts two heartbeats
