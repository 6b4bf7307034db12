# A multicast VPN with an I-PMSI over RSVP-TE, and a policy that moves a flow to an
# S-PMSI once it passes 100 kbit/s.
updates:
  - path: mibgate:/mvpn/pmsi-templates/template[vrf=red][type=RSVP_TE_P2MP][option=0][group=none][name=inclusive]
    value:
      config:
        encapsulation: MPLS
  - path: mibgate:/mvpn/pmsi-templates/template[vrf=red][type=PIM_SSM][option=0][group=232.0.0.1][name=selective]
    value:
      config:
        encapsulation: GRE_IP
  - path: mibgate:/mvpn/vrfs/vrf[name=red]
    value:
      config:
        routing-protocol: BGP
        i-pmsi-template: /mvpn/pmsi-templates/template[vrf=red][type=RSVP_TE_P2MP][option=0][group=none][name=inclusive]
      bgp:
        config:
          mode: SPT_ONLY
          site-type: SENDER_RECEIVER
      s-pmsi-policies:
        policy:
          - group: 232.1.1.1/32
            source: 198.51.100.1/32
            config:
              threshold: 100
              template: /mvpn/pmsi-templates/template[vrf=red][type=PIM_SSM][option=0][group=232.0.0.1][name=selective]
