package org.tapeloop.appliance.network;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.assembly.Interconnect;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.transport.Endpoint;
import org.tapeloop.transport.PortThread;
import org.tapeloop.transport.Sockets;
import org.tapeloop.transport.fibre.FibreClient;
import org.tapeloop.transport.fibre.FibreServer;

/** Joins the hub to what {@code --fibre} names. The socket closes with the port thread. */
final class FibreSocket {
    private static final Duration DEPARTURE_LIMIT = Duration.ofSeconds(5);

    private final Interconnect interconnect;
    private final PortThread thread;
    private final Endpoint endpoint;
    private @Nullable FibreClient uplink;

    FibreSocket(Interconnect interconnect, Endpoint wanted, PortThread thread) throws IOException {
        this.interconnect = interconnect;
        this.thread = thread;
        if (wanted instanceof Endpoint.Listen listen && listen.address() instanceof InetSocketAddress address) {
            try {
                endpoint = new Endpoint.Listen(FibreServer.listen(thread.eventLoop(), address, interconnect::plug)
                        .join()
                        .address());
            } catch (CompletionException e) {
                throw Sockets.cannotListen("fibres", address, e);
            }
        } else if (wanted instanceof Endpoint.Connect connect
                && connect.address() instanceof InetSocketAddress address) {
            try {
                uplink = FibreClient.dial(thread.eventLoop(), address, stream -> interconnect.plug("uplink", stream))
                        .join();
            } catch (CompletionException e) {
                throw Sockets.cannotConnect(address, e);
            }
            endpoint = connect;
        } else {
            throw new IllegalArgumentException("--fibre takes HOST:PORT or connect:HOST:PORT, not " + wanted);
        }
    }

    /** The hosts of the hub that this one has joined go on working, so the loop is drained before the fibre closes. */
    void leave() {
        FibreClient client = uplink;
        if (client == null) {
            return;
        }
        CompletableFuture<Boolean> left = new CompletableFuture<>();
        thread.run(() -> interconnect.hub().orElseThrow().drainAndUnplugAll(() -> {
            client.close();
            left.complete(true);
        }));
        left.completeOnTimeout(false, DEPARTURE_LIMIT.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }

    Optional<SocketAddress> address() {
        return endpoint instanceof Endpoint.Listen listen ? Optional.of(listen.address()) : Optional.empty();
    }

    List<String> describe() {
        String mode = interconnect.topology() == TopologyKind.PUBLIC_LOOP ? "public loop" : "private loop";
        if (endpoint instanceof Endpoint.Connect connect) {
            return List.of("Loop      joined to the hub at " + Endpoint.format(connect.address()) + " (" + mode + ")");
        }
        return List.of(
                "Loop      " + endpoint + " (" + mode + "), as 8B/10B over TCP",
                "  Host:   tapeloop host --attach loop:" + endpoint + " discover");
    }
}
