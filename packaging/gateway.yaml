# mibgate's configuration. Put your routers under targets, then try them with
#
#   gateway check --config /etc/mibgate/gateway.yaml
#
# SIGHUP (systemctl reload mibgate) applies changes to targets and users; the
# rest needs a restart. Every secret also has a -file form, and may be ${VARIABLE}.
#
# A setting that is commented out has no space after its #.

# gNMI, over TLS. An address beyond loopback needs users or tls client-ca.
listen: 127.0.0.1:9339

# The status page, /metrics and /healthz.
http: 127.0.0.1:9340

# Traps and informs bring changes sooner than the next poll.
#traps: 0.0.0.0:162

# Generated certificates and the undo journal.
state-dir: /var/lib/mibgate

# Without cert and key, the gateway makes its own, and clients trust ca.pem in state-dir.
#tls:
#  cert: server.pem
#  key: server.key
#  client-ca: clients.pem

#users:
#  noc:
#    password: ${NOC_PASSWORD}
#    role: read
#    targets: ["pe*"]
#  controller:
#    password-file: controller.password
#    role: write

# Gateways with the same targets share the routers through etcd.
#cluster:
#  etcd: ["https://etcd1.example.net:2379"]
#  name: gw1
#  advertise: gw1.example.net:9339  # where other members reach listen

# Any key of a target. These are the built-in values.
#defaults:
#  timeout: 2s
#  retries: 2
#  max-in-flight: 4    # requests outstanding to one router
#  poll-interval: 10s  # status and counters, for ON_CHANGE and TARGET_DEFINED
#  slow-interval: 2m   # columns that seldom change
#  min-interval: 1s    # the floor for SAMPLE

targets:
  pe1:
    address: 192.0.2.1  # a host, host:port or IPv6 address
    community: change-me

#  pe2:
#    address: pe2.example.net
#    v3:
#      user: gateway
#      auth: sha256
#      auth-password: ${PE2_AUTH}
#      priv: aes128
#      priv-password: ${PE2_PRIV}
#    write: true  # Set is refused without it
#    mibs:        # detected, except for the drafts, which have no fixed OID
#      p2mp: {dialect: draft, root: 1.3.6.1.3.9001}
