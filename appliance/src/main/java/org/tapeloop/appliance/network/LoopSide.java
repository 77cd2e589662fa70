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
import org.tapeloop.appliance.metrics.LoopMetrics;
import org.tapeloop.appliance.metrics.PortMetrics;
import org.tapeloop.fc.coding.ByteStream;
import org.tapeloop.fc.fcp.DevicePort;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.PortLink;
import org.tapeloop.fc.loop.LoopPort;
import org.tapeloop.fc.loop.PortSettings;
import org.tapeloop.fc.loop.hub.Hub;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.transport.Endpoint;
import org.tapeloop.transport.PortThread;
import org.tapeloop.transport.Sockets;
import org.tapeloop.transport.fibre.FibreClient;
import org.tapeloop.transport.fibre.FibreServer;

/** The hub of a loop topology, joined to what {@code --fibre} names, to the capture and to the metrics. */
final class LoopSide {
    /** The L700 manual: two to four R_RDYs for an OPN, and it opens half duplex. */
    private static final int CHANGER_CREDIT = 4;

    private static final String FL_PORT = "fl_port";

    private static final Duration DEPARTURE_LIMIT = Duration.ofSeconds(5);

    final Hub hub;
    private final NetworkContext context;
    private final Endpoint fibre;
    private @Nullable FibreClient uplink;

    LoopSide(NetworkContext context) throws IOException {
        this.context = context;
        PortThread thread = context.thread();
        hub = new Hub(thread, thread.allocator());
        hub.setTap(context.capture()::loop, context.capture()::isWanted);
        LoopMetrics.bindHub(context.metrics(), hub);
        context.faults().attach(hub);
        if (context.fibre() instanceof Endpoint.Listen listen
                && listen.address() instanceof InetSocketAddress address) {
            try {
                fibre = new Endpoint.Listen(FibreServer.listen(thread.eventLoop(), address, this::plug)
                        .join()
                        .address());
            } catch (CompletionException e) {
                throw Sockets.cannotListen("fibres", address, e);
            }
        } else if (context.fibre() instanceof Endpoint.Connect connect
                && connect.address() instanceof InetSocketAddress address) {
            try {
                uplink = FibreClient.dial(thread.eventLoop(), address, stream -> plug("uplink", stream))
                        .join();
            } catch (CompletionException e) {
                throw Sockets.cannotConnect(address, e);
            }
            fibre = connect;
        } else {
            throw new IllegalArgumentException("--fibre takes HOST:PORT or connect:HOST:PORT, not " + context.fibre());
        }
    }

    private void plug(String name, ByteStream fibre) {
        hub.plug(name, context.faults().wrap(name, fibre));
    }

    /** The hosts of the hub that this one has joined go on working, so the loop is drained before the fibre closes. */
    void leave() {
        FibreClient client = uplink;
        if (client == null) {
            return;
        }
        CompletableFuture<Boolean> left = new CompletableFuture<>();
        context.thread()
                .run(() -> hub.drainAndUnplugAll(() -> {
                    client.close();
                    left.complete(true);
                }));
        left.completeOnTimeout(false, DEPARTURE_LIMIT.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }

    PortLink newLink(DevicePort device) {
        PortIdentity identity = device.identity();
        PortSettings settings = PortSettings.nlPort(identity.label(), identity.portName())
                .withHardAlpa(context.hardAlpas().getOrDefault(identity.label(), 0));
        LoopPort port = LoopMetrics.newPort(
                context.metrics(),
                context.thread(),
                device.streams()
                        ? settings
                        : settings.withCredit(CHANGER_CREDIT).halfDuplex());
        hub.add(port);
        return new PortLink(port, port.drops());
    }

    /** The switch's port, at the end of a coded fibre as a host in another process is. */
    Link newFlPort(Wwn portName) {
        LoopPort port =
                LoopMetrics.newPort(context.metrics(), context.thread(), PortSettings.flPort(FL_PORT, portName));
        hub.addOnFibre(port, fibre -> context.faults().wrap(FL_PORT, fibre));
        PortMetrics.bindDrops(context.metrics(), FL_PORT, port.drops());
        PortMetrics.bindLinkErrors(context.metrics(), FL_PORT, port.errors());
        // The commands and data of FCoE hosts are in the capture already, from the Ethernet side.
        hub.setTap(
                frame -> {
                    if (frame.header().type() != FcType.FCP || !leavesLoop(frame.header())) {
                        context.capture().loop(frame);
                    }
                },
                context.capture()::isWanted);
        return port;
    }

    private static boolean leavesLoop(FrameHeader header) {
        int from = header.sId() >>> Byte.SIZE;
        int to = header.dId() >>> Byte.SIZE;
        return from != 0 && to != 0 && from != to;
    }

    Optional<SocketAddress> address() {
        return fibre instanceof Endpoint.Listen listen ? Optional.of(listen.address()) : Optional.empty();
    }

    List<String> describe(String mode) {
        if (fibre instanceof Endpoint.Connect connect) {
            return List.of("Loop      joined to the hub at " + Endpoint.format(connect.address()) + " (" + mode + ")");
        }
        return List.of(
                "Loop      " + fibre + " (" + mode + "), as 8B/10B over TCP",
                "  Host:   tapeloop host --attach loop:" + fibre + " discover");
    }
}
