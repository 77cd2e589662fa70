package org.tapeloop.adapter;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.tapeloop.adapter.isp.Card;
import org.tapeloop.adapter.isp.Isp2532;
import org.tapeloop.adapter.port.RestartableLink;
import org.tapeloop.adapter.vfio.VfioUserServer;
import org.tapeloop.fc.link.PortLink;
import org.tapeloop.host.HostLink;
import org.tapeloop.transport.PortThread;

/** One running adapter: a vfio-user socket for the virtual machine, the chip behind it, and the chip's link. */
public final class Adapter implements AutoCloseable {
    /** For the loop to drain, with an initialization or two coming between. */
    private static final Duration DEPARTURE_LIMIT = Duration.ofSeconds(8);

    private final VfioUserServer server;
    private final PortThread thread;
    private final RestartableLink link;

    private Adapter(VfioUserServer server, PortThread thread, RestartableLink link) {
        this.server = server;
        this.thread = thread;
        this.link = link;
    }

    /** Listens on the socket and connects the link. The port joins the network when a guest's driver starts it. */
    public static Adapter start(Path socket, HostLink way, Card card) throws IOException {
        VfioUserServer server = new VfioUserServer(socket);
        PortThread thread = new PortThread("adapter");
        try {
            PortLink opened = way.openLasting(thread, card.identity());
            RestartableLink link = new RestartableLink(opened.link());
            server.start(new Isp2532(card, server, new PortLink(link, opened.drops()), thread, thread.allocator()));
            return new Adapter(server, thread, link);
        } catch (IOException | RuntimeException e) {
            server.close();
            thread.close();
            throw e;
        }
    }

    @Override
    public void close() {
        server.close();
        CompletableFuture<Boolean> left = new CompletableFuture<>();
        thread.execute(() -> link.leave(() -> left.complete(true)));
        left.completeOnTimeout(false, DEPARTURE_LIMIT.toMillis(), TimeUnit.MILLISECONDS)
                .join();
        thread.close();
    }
}
