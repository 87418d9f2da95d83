$ns_ at 0.0 "$g(0) start"; # SUMO-ID: a
$ns_ at 0.0 "$g(2) start"; # SUMO-ID: c
$ns_ at 1.0 "$g(1) start"; # SUMO-ID: b
$ns_ at 18.0 "$g(1) stop"; # SUMO-ID: b
