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
import org.tapeloop.transport.ethernet.Uplink;
import org.tapeloop.transport.packet.RawEthernet;

/** FCoE through a stream socket or a network interface, to a switch or to VN2VN ports, whichever is there. */
public record FcoeHostLink(Endpoint endpoint) implements HostLink {
    public FcoeHostLink(SocketAddress address) {
        this(new Endpoint.Connect(address));
    }

    @Override
    public PortLink open(PortThread thread, PortIdentity identity) throws IOException {
        return open(thread, identity, false);
    }

    @Override
    public PortLink openLasting(PortThread thread, PortIdentity identity) throws IOException {
        return open(thread, identity, true);
    }

    private PortLink open(PortThread thread, PortIdentity identity, boolean lasting) throws IOException {
        Counters<Drop> drops = new Counters<>(Drop.class);
        EthernetSegment segment = new EthernetSegment(thread, drops);
        int fcoeBytes = FcoeFraming.MAX_FCOE_BYTES;
        Uplink.Opener opener;
        ChannelFuture opened;
        if (endpoint instanceof Endpoint.Connect connect) {
            EthernetStreams streams = new EthernetStreams(segment, drops, thread);
            opener = () -> streams.connect(connect.address());
            opened = opener.open().awaitUninterruptibly();
            if (!opened.isSuccess()) {
                throw Sockets.cannotConnect(connect.address(), opened.cause());
            }
        } else {
            RawEthernet raw = new RawEthernet(endpoint.toString(), segment, drops, thread);
            fcoeBytes = raw.fcoeBytes();
            opener = raw::open;
            opened = opener.open().syncUninterruptibly();
        }
        if (lasting) {
            Uplink.keep(endpoint.toString(), opened, opener, thread);
        }
        Vn2VnLink.Settings settings =
                new Vn2VnLink.Settings(identity.portName(), identity.nodeName(), Fc4Role.INITIATOR, fcoeBytes);
        return new PortLink(new AutoFcoeLink(settings, segment, thread, thread.allocator(), drops), drops);
    }
}
