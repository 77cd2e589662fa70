package org.tapeloop.appliance.network;

import java.io.IOException;
import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.tapeloop.fc.fabric.Zoning;
import org.tapeloop.fc.fcoe.LoginAdvice;
import org.tapeloop.fc.fcoe.Vn2VnLink;
import org.tapeloop.fc.fcoe.Vn2VnProbeWatch;
import org.tapeloop.fc.fcp.DevicePort;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Fc4Role;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.PortLink;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.runtime.Counters;
import org.tapeloop.transport.PortThread;

/** Every port of the library is a VN2VN port on one Ethernet segment. */
public final class Vn2VnNetwork implements Network {
    private final PortThread thread;
    private final EthernetSide ethernet;

    public Vn2VnNetwork(NetworkContext context) throws IOException {
        thread = context.thread();
        ethernet = new EthernetSide(context);
    }

    @Override
    public void start(Wwn nodeName, Zoning zoning) {
        ethernet.watchForWrongMode(false);
        ethernet.segment.plugLocal(new Vn2VnProbeWatch(ethernet.segment.localVlan(), new LoginAdvice(thread)));
    }

    @Override
    public Optional<String> obstacle(List<LocalPort> ports) {
        return ethernet.obstacle();
    }

    @Override
    public PortLink newLink(DevicePort device) {
        PortIdentity port = device.identity();
        Counters<Drop> drops = new Counters<>(Drop.class);
        Vn2VnLink.Settings settings =
                new Vn2VnLink.Settings(port.portName(), port.nodeName(), Fc4Role.TARGET, ethernet.fcoeBytes());
        return new PortLink(new Vn2VnLink(settings, ethernet.segment, thread, thread.allocator(), drops), drops);
    }

    /** Ports answer a claim in the order that they started, and Linux logs in to the last that answered first. */
    @Override
    public List<DevicePort> startOrder(List<DevicePort> ports) {
        List<DevicePort> reversed = new ArrayList<>(ports);
        Collections.reverse(reversed);
        return reversed;
    }

    @Override
    public Optional<SocketAddress> fcoeAddress() {
        return ethernet.address();
    }

    @Override
    public List<String> describe() {
        return ethernet.describe("VN2VN");
    }
}
