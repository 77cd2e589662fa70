package org.tapeloop.host;

import io.netty.channel.ChannelFuture;
import java.io.IOException;
import java.net.SocketAddress;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.fcoe.AutoFcoeLink;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.fcoe.Vn2VnLink;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Fc4Role;
import org.tapeloop.fc.link.PortLink;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.runtime.Counters;
import org.tapeloop.transport.Endpoint;
import org.tapeloop.transport.PortThread;
import org.tapeloop.transport.Sockets;
import org.tapeloop.transport.ethernet.EthernetStreams;
import org.tapeloop.transport.packet.RawEthernet;

/** FCoE through a stream socket or a network interface, to a switch or to VN2VN ports, whichever is there. */
public record FcoeHostLink(Endpoint endpoint) implements HostLink {
    public FcoeHostLink(SocketAddress address) {
        this(new Endpoint.Connect(address));
    }

    @Override
    public PortLink open(PortThread thread, PortIdentity identity) throws IOException {
        Counters<Drop> drops = new Counters<>(Drop.class);
        EthernetSegment segment = new EthernetSegment(thread, drops);
        int fcoeBytes = FcoeFraming.MAX_FCOE_BYTES;
        if (endpoint instanceof Endpoint.Connect connect) {
            ChannelFuture connected = new EthernetStreams(segment, drops, thread)
                    .connect(connect.address())
                    .awaitUninterruptibly();
            if (!connected.isSuccess()) {
                throw Sockets.cannotConnect(connect.address(), connected.cause());
            }
        } else {
            RawEthernet raw = new RawEthernet(endpoint.toString(), segment, drops, thread);
            fcoeBytes = raw.fcoeBytes();
            raw.open().syncUninterruptibly();
        }
        Vn2VnLink.Settings settings =
                new Vn2VnLink.Settings(identity.portName(), identity.nodeName(), Fc4Role.INITIATOR, fcoeBytes);
        return new PortLink(new AutoFcoeLink(settings, segment, thread, thread.allocator(), drops), drops);
    }
}
