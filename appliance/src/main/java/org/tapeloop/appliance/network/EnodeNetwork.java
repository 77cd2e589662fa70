package org.tapeloop.appliance.network;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.SocketAddress;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.fabric.Zoning;
import org.tapeloop.fc.fcoe.Enode;
import org.tapeloop.fc.fcp.DevicePort;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.PortLink;
import org.tapeloop.runtime.Counters;
import org.tapeloop.transport.PortThread;

/** Every port of the library is a VN_Port of one ENode, on somebody else's FCoE switch. */
public final class EnodeNetwork implements Network {
    private final PortThread thread;
    private final EthernetSide ethernet;
    private @Nullable Enode enode;

    public EnodeNetwork(NetworkContext context) throws IOException {
        thread = context.thread();
        ethernet = new EthernetSide(context);
    }

    @Override
    public void start(Wwn nodeName, Zoning zoning) {
        Enode.Settings settings = new Enode.Settings(MacAddress.of(nodeName), nodeName, ethernet.fcoeBytes());
        enode = new Enode(settings, ethernet.segment, thread, thread.allocator(), ethernet.drops);
    }

    @Override
    public PortLink newLink(DevicePort device) {
        return new PortLink(requireNonNull(enode).newLink(), new Counters<>(Drop.class));
    }

    @Override
    public Optional<SocketAddress> fcoeAddress() {
        return ethernet.address();
    }

    /** Without the line on attaching Linux, which goes to the switch and not here. */
    @Override
    public List<String> describe() {
        return ethernet.describe("ENode").subList(0, 1);
    }
}
