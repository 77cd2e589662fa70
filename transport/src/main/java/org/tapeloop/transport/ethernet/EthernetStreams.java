package org.tapeloop.transport.ethernet;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import java.io.IOException;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.runtime.Counters;
import org.tapeloop.transport.PortThread;
import org.tapeloop.transport.Sockets;

/** Joins a segment to stream sockets in the format of QEMU's {@code -netdev stream}. */
public final class EthernetStreams {
    public static final int MAX_CONNECTIONS = 256;

    /** A connection has this long to log in before a newcomer may take its place. */
    private static final Duration LOGIN_GRACE = Duration.ofSeconds(10);

    private final EthernetSegment segment;
    private final Counters<Drop> drops;
    private final PortThread thread;
    private final Duration loginGrace;

    /** The accepted connections, oldest first, with the time of each one's arrival. */
    private final Map<StreamStation, Long> accepted = new LinkedHashMap<>();

    public EthernetStreams(EthernetSegment segment, Counters<Drop> drops, PortThread thread) {
        this(segment, drops, thread, LOGIN_GRACE);
    }

    EthernetStreams(EthernetSegment segment, Counters<Drop> drops, PortThread thread, Duration loginGrace) {
        this.loginGrace = loginGrace;
        this.segment = segment;
        this.drops = drops;
        this.thread = thread;
    }

    /** Every connection becomes a port of the segment. Returns the listening channel. */
    public Channel listen(SocketAddress address) throws IOException {
        return Sockets.listen(thread.eventLoop(), address, "FCoE", MAX_CONNECTIONS, this::evictOne, this::accept);
    }

    private void accept(Channel channel) {
        StreamStation station = StreamStation.install(channel, segment, drops, thread, true);
        accepted.put(station, thread.nanoTime());
        channel.closeFuture().addListener(closed -> accepted.remove(station));
    }

    /**
     * Closes the oldest connection that has no login. Those that have never sent a frame go first, because the others may
     * be guests that are still starting, and QEMU does not dial again.
     */
    private boolean evictOne() {
        long now = thread.nanoTime();
        List<StreamStation> idle = accepted.entrySet().stream()
                .filter(entry -> now - entry.getValue() >= loginGrace.toNanos())
                .map(Map.Entry::getKey)
                .filter(station -> !station.carriesLogin())
                .toList();
        if (idle.isEmpty()) {
            return false;
        }
        StreamStation victim =
                idle.stream().filter(StreamStation::isSilent).findFirst().orElse(idle.get(0));
        accepted.remove(victim);
        victim.evict();
        return true;
    }

    public ChannelFuture connect(SocketAddress address) {
        return Sockets.connect(
                thread.eventLoop(), address, channel -> StreamStation.install(channel, segment, drops, thread, false));
    }
}
