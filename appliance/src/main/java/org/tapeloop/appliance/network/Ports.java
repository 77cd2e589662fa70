package org.tapeloop.appliance.network;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.tapeloop.appliance.access.AccessControl;
import org.tapeloop.appliance.access.AccessPolicy;
import org.tapeloop.appliance.metrics.LoopMetrics;
import org.tapeloop.appliance.metrics.Metrics;
import org.tapeloop.appliance.metrics.PortMetrics;
import org.tapeloop.fc.fcp.DevicePort;
import org.tapeloop.fc.fcp.target.Confirmation;
import org.tapeloop.fc.fcp.target.FcpTarget;
import org.tapeloop.fc.link.PortLink;
import org.tapeloop.fc.port.Gate;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.lab.fault.Faults;
import org.tapeloop.lab.fault.FaultyPort;
import org.tapeloop.transport.Calculators;
import org.tapeloop.transport.PortThread;

/** The library's Fibre Channel ports: an FCP target for each device, on the network's links. */
public final class Ports implements AutoCloseable {
    private final PortThread thread;
    private final Network network;
    private final Confirmation confirmation;
    private final Faults faults;
    private final List<FcpTarget> targets = new ArrayList<>();
    private volatile List<LocalPort> ports = List.of();

    public Ports(PortThread thread, Network network, Confirmation confirmation, Faults faults) {
        this.faults = faults;
        this.thread = thread;
        this.network = network;
        this.confirmation = confirmation;
    }

    public void start(List<DevicePort> devices, AccessPolicy policy, Metrics metrics) {
        AccessControl access = new AccessControl(policy, devices, () -> Calculators.forPortsOf(thread));
        thread.run(() -> network.start(devices.get(0).identity().nodeName(), access.zoning()));
        List<LocalPort> started = thread.call(() -> network.startOrder(devices).stream()
                .map(device ->
                        start(device, access.gate(device, network.fabric().isPresent())))
                .toList());
        // The links are finding their addresses meanwhile.
        for (LocalPort port : started) {
            PortMetrics.bind(metrics, port.identity().label(), port.statistics());
            PortMetrics.bindAges(metrics, thread, port.identity().label(), port.exchanges());
            PortMetrics.bindLinkErrors(
                    metrics, port.identity().label(), port.link().errors());
            if (network.hub().isEmpty()) {
                LoopMetrics.bindOffLoop(metrics, port.identity().label());
            }
        }
        ports = started;
    }

    private LocalPort start(DevicePort device, Gate gate) {
        PortLink link = network.newLink(device);
        FaultyPort faulty = faults.newPort(device, link.link(), link.drops());
        LocalPort port = new LocalPort(
                device.identity(),
                faulty.link(),
                thread,
                new PortStatistics(link.drops()),
                network.isPublicLoop(),
                gate);
        FcpTarget target = new FcpTarget(port, faulty.device(), thread.allocator(), confirmation);
        targets.add(target);
        faulty.start(port, target);
        return port;
    }

    /** For the port thread alone. */
    public List<FcpTarget> targets() {
        return List.copyOf(targets);
    }

    /** Any thread may ask. */
    public boolean isReady() {
        return !ports.isEmpty()
                && ports.stream().allMatch(LocalPort::isOnline)
                && network.obstacle(ports).isEmpty();
    }

    public String waitingFor() {
        return ports.isEmpty()
                ? "the library is starting"
                : network.obstacle(ports)
                        .orElseGet(() -> "offline ports: "
                                + ports.stream()
                                        .filter(port -> !port.isOnline())
                                        .map(LocalPort::toString)
                                        .collect(Collectors.joining(", ")));
    }

    @Override
    public void close() {
        network.leave();
        thread.run(() -> {
            ports.forEach(LocalPort::stop);
            network.stop();
        });
    }
}
