package org.tapeloop.transport.ethernet;

import io.netty.channel.ChannelFuture;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.text.Causes;
import org.tapeloop.transport.PortThread;

/** Keeps a dialled socket or a network interface open. While it is lost, this tries to reopen it every second. */
public final class Uplink {
    private static final Logger LOG = LoggerFactory.getLogger(Uplink.class);
    private static final Duration RETRY_DELAY = Duration.ofSeconds(1);

    /** One attempt, made on the port thread. */
    @FunctionalInterface
    public interface Opener {
        ChannelFuture open() throws IOException;
    }

    private final String name;
    private final Opener opener;
    private final PortThread thread;
    private volatile boolean up;
    private boolean reportedDown;

    private Uplink(String name, Opener opener, PortThread thread) {
        this.name = name;
        this.opener = opener;
        this.thread = thread;
    }

    public static Uplink keep(String name, Opener opener, PortThread thread) {
        Uplink uplink = new Uplink(name, opener, thread);
        thread.run(uplink::attempt);
        return uplink;
    }

    /** Takes over after a first attempt that the caller has made. */
    public static void keep(String name, ChannelFuture first, Opener opener, PortThread thread) {
        thread.run(() -> new Uplink(name, opener, thread).watch(first));
    }

    /** Any thread may ask. */
    public boolean isUp() {
        return up;
    }

    private void attempt() {
        try {
            watch(opener.open());
        } catch (IOException e) {
            retry(Causes.of(e));
        }
    }

    private void watch(ChannelFuture opening) {
        opening.addListener(opened -> {
            if (!opened.isSuccess()) {
                retry(Causes.of(Objects.requireNonNullElse(opened.cause().getCause(), opened.cause())));
                return;
            }
            if (reportedDown) {
                LOG.info("FCoE: {} is up", name);
            }
            up = true;
            reportedDown = false;
            opening.channel().closeFuture().addListener(closed -> retry("the link was lost"));
        });
    }

    private void retry(String why) {
        up = false;
        if (thread.eventLoop().isShuttingDown()) {
            return;
        }
        if (!reportedDown) {
            reportedDown = true;
            LOG.warn("FCoE: {} is down ({}); trying again every second", name, why);
        }
        thread.schedule(RETRY_DELAY, this::attempt);
    }
}
