package org.tapeloop.host;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.CompletionException;
import org.tapeloop.fc.link.PortLink;
import org.tapeloop.fc.loop.LoopListener;
import org.tapeloop.fc.loop.LoopPort;
import org.tapeloop.fc.loop.PortSettings;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.transport.PortThread;
import org.tapeloop.transport.Sockets;
import org.tapeloop.transport.fibre.FibreClient;

/**
 * An NL_Port whose fibre runs to another process's hub.
 *
 * @param hardAlpa the address to ask for, or 0 for a soft one
 */
public record LoopHostLink(InetSocketAddress address, int hardAlpa, boolean isPublic) implements HostLink {
    /** A port that is public where it can be. */
    public LoopHostLink(InetSocketAddress address, int hardAlpa) {
        this(address, hardAlpa, true);
    }

    @Override
    public PortLink open(PortThread thread, PortIdentity identity) throws IOException {
        LoopPort port = new LoopPort(
                thread,
                PortSettings.nlPort(identity.label(), identity.portName()).withHardAlpa(hardAlpa),
                LoopListener.NONE);
        try {
            FibreClient.dial(thread.eventLoop(), address, stream -> port.attach(stream, thread.allocator()))
                    .join();
        } catch (CompletionException e) {
            throw Sockets.cannotConnect(address, e);
        }
        return new PortLink(port, port.drops());
    }
}
