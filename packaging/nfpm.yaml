# The Debian package. dist.sh sets the variables; STAGE is the unpacked archive.
name: mibgate
arch: ${DEB_ARCH}
version: ${DEB_VERSION}
version_schema: none
section: net
priority: optional
maintainer: The mibgate project
homepage: https://github.com/mibgate/mibgate
description: |
  gNMI and OpenConfig gateway for MPLS routers that speak only SNMP
  mibgate serves Get, Subscribe and Set for the traffic engineering, label
  switching and multicast VPN MIBs, with a status page and Prometheus metrics.
depends: [passwd]

contents:
  - {src: "${STAGE}/gateway", dst: /usr/bin/gateway, expand: true}
  - {src: "${STAGE}/gateway.yaml", dst: /etc/mibgate/gateway.yaml, type: config, expand: true}
  - {src: "${STAGE}/mibgate.service", dst: /usr/lib/systemd/system/mibgate.service, expand: true}
  - {src: "${STAGE}/completions/gateway.bash", dst: /usr/share/bash-completion/completions/gateway, expand: true}
  - {src: "${STAGE}/completions/gateway.zsh", dst: /usr/share/zsh/vendor-completions/_gateway, expand: true}
  - {src: "${STAGE}/completions/gateway.fish", dst: /usr/share/fish/vendor_completions.d/gateway.fish, expand: true}
  - {src: "${STAGE}/docs/", dst: /usr/share/doc/mibgate, expand: true}

scripts:
  postinstall: packaging/debian/postinst
  preremove: packaging/debian/prerm
  postremove: packaging/debian/postrm
