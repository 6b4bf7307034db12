# Every member has this same file.
listen: 0.0.0.0:9339
http: 0.0.0.0:9340
traps: 0.0.0.0:1162
tls: {cert: /run/mibgate/tls/tls.crt, key: /run/mibgate/tls/tls.key}
users:
  noc: {password-file: /run/mibgate/secrets/noc, role: read}
  sdn: {password-file: /run/mibgate/secrets/sdn, role: write}
cluster:
  name: ${POD_NAME}
  advertise: ${POD_IP}:9339 # with IPv6: "[${POD_IP}]:9339"
  etcd: ["https://etcd1.example.net:2379", "https://etcd2.example.net:2379", "https://etcd3.example.net:2379"]
  etcd-tls: {ca: /run/mibgate/secrets/etcd-ca.pem}
  etcd-user: mibgate
  etcd-password-file: /run/mibgate/secrets/etcd
defaults:
  community-file: /run/mibgate/secrets/community
targets:
  pe1: {address: 192.0.2.1}
  pe2: {address: 192.0.2.2, write: true}
