# SPDX-License-Identifier: GPL-2.0-only
"""Four nodes in a row, of which the first sends to the last, through ns-3's Python bindings."""

from ns import ns  # type: ignore[import]

NODES = 4
PACKETS = 100
PORT = 9


def main() -> None:
    nodes = ns.NodeContainer()
    nodes.Create(NODES)

    # ns-3's default channel reaches 51 m, so each node hears only the next.
    mobility = ns.MobilityHelper()
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", ns.DoubleValue(40))
    mobility.Install(nodes)

    wifi = ns.WifiHelper()
    wifi.SetStandard(ns.WIFI_STANDARD_80211a)
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager")
    phy = ns.YansWifiPhyHelper()
    phy.SetChannel(ns.YansWifiChannelHelper.Default().Create())
    mac = ns.WifiMacHelper()
    mac.SetType("ns3::AdhocWifiMac")
    devices = wifi.Install(phy, mac, nodes)

    routing = ns.EqpoHelper()
    stack = ns.InternetStackHelper()
    stack.SetRoutingHelper(routing)
    stack.Install(nodes)
    subnet = ns.Ipv4AddressHelper(ns.Ipv4Address("10.1.0.0"), ns.Ipv4Mask("255.255.0.0"))
    last = subnet.Assign(devices).GetAddress(NODES - 1)

    servers = ns.UdpServerHelper(PORT).Install(nodes.Get(NODES - 1))
    client = ns.UdpClientHelper(last.ConvertTo(), PORT)
    client.SetAttribute("MaxPackets", ns.UintegerValue(PACKETS))
    client.SetAttribute("Interval", ns.TimeValue(ns.MilliSeconds(50)))
    client.Install(nodes.Get(0)).Start(ns.Seconds(5))

    ns.Simulator.Stop(ns.Seconds(12))
    ns.Simulator.Run()
    received = servers.Get(0).GetObject[ns.UdpServer]().GetReceived()
    print(f"{received} of {PACKETS} packets delivered")
    ns.Simulator.Destroy()


if __name__ == "__main__":
    main()
