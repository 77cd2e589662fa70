package org.tapeloop.transport.iscsi;

import io.netty.channel.Channel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;
import org.tapeloop.iscsi.Limits;
import org.tapeloop.iscsi.Portal;
import org.tapeloop.transport.PortThread;
import org.tapeloop.transport.Sockets;

/** Listens for iSCSI initiators. It accepts none until it is given a portal, so it can be bound before there is one. */
public final class IscsiServer {
    private final PortThread thread;
    private final Channel listener;

    /** For the port thread alone. */
    private @Nullable Portal portal;

    /** Binds the address, off the port thread. The socket closes with that thread. */
    public IscsiServer(PortThread thread, InetSocketAddress address) throws IOException {
        this.thread = thread;
        listener = Sockets.listen(
                thread.eventLoop(),
                address,
                "iSCSI",
                Limits.CONNECTIONS,
                () -> portal != null && portal.makeRoom(),
                this::accept);
    }

    private void accept(Channel channel) {
        if (portal == null) {
            Sockets.close(channel);
        } else {
            ChannelWire.join(channel, portal, thread.allocator());
        }
    }

    /** On the port thread: hands new connections to this portal, or with null refuses them again. */
    public void serve(@Nullable Portal served) {
        portal = served;
    }

    /** With the port that the system chose, if it was asked for port 0. */
    public SocketAddress address() {
        return listener.localAddress();
    }
}
