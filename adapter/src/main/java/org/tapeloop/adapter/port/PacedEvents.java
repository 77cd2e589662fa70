package org.tapeloop.adapter.port;

import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Timer;

/**
 * Holds back the events that make a driver search the fabric, until its last search has ended. Linux mixes up the replies
 * of two searches that overlap, takes every port to have gone, and so ends any backup. A host that joins a public loop
 * would cause that, since it brings a LIP and an RSCN within milliseconds.
 */
final class PacedEvents implements PortEvents {
    /** A search has ended when the driver has asked the fabric nothing for this long. */
    private static final Duration QUIET = Duration.ofMillis(500);

    /** How long a driver may take to begin a search. Linux looks for work once a second. */
    private static final Duration START = Duration.ofSeconds(2);

    /** A driver that never stops asking gets its events after this long all the same. */
    private static final Duration MAX_HOLD = Duration.ofSeconds(5);

    private static final int MAX_PAGES = 256;
    private static final int WHOLE_FABRIC = 3 << 24;

    private final PortEvents driver;
    private final Scheduler scheduler;
    private final BooleanSupplier onFabric;
    private final Timer hold;
    private final Set<Integer> pages = new LinkedHashSet<>();
    private long holdingSinceNanos;

    /** Whether the driver takes the link to be down. It then notes an RSCN, and starts no search. */
    private boolean down = true;

    private boolean readyHeld;

    PacedEvents(PortEvents driver, Scheduler scheduler, BooleanSupplier onFabric) {
        this.driver = driver;
        this.scheduler = scheduler;
        this.onFabric = onFabric;
        hold = new Timer(scheduler);
    }

    /** The driver has sent a request to one of the fabric's servers, or has got a reply. */
    void onFabricRequest() {
        holdFor(QUIET);
    }

    @Override
    public void onLip() {
        driver.onLip();
        goDown();
    }

    @Override
    public void onPointToPoint() {
        driver.onPointToPoint();
        goDown();
    }

    @Override
    public void onLinkDown() {
        driver.onLinkDown();
        pages.clear();
        goDown();
    }

    @Override
    public void onLinkUp() {
        driver.onLinkUp();
    }

    @Override
    public void onLoggedOut(int handle) {
        driver.onLoggedOut(handle);
    }

    @Override
    public void onReady() {
        if (!onFabric.getAsBoolean()) {
            down = false;
            driver.onReady();
            return;
        }
        // Waiting lets the RSCNs of the same LIP go first, so that one search serves for all of them.
        readyHeld = true;
        if (!hold.isRunning()) {
            holdFor(QUIET);
        }
    }

    @Override
    public void onStateChange(int page) {
        pages.add(pages.size() < MAX_PAGES ? page : WHOLE_FABRIC);
        if (down) {
            reportPages();
            holdFor(QUIET);
        } else if (!hold.isRunning()) {
            release();
        }
    }

    private void goDown() {
        down = true;
        readyHeld = false;
        reportPages();
    }

    private void reportPages() {
        pages.forEach(driver::onStateChange);
        pages.clear();
    }

    private void holdFor(Duration time) {
        if (!hold.isRunning()) {
            holdingSinceNanos = scheduler.nanoTime();
        }
        if (scheduler.nanoTime() - holdingSinceNanos < MAX_HOLD.toNanos()) {
            hold.start(time, this::release);
        }
    }

    private void release() {
        if (readyHeld) {
            readyHeld = false;
            down = false;
            driver.onReady();
            holdFor(START);
        } else if (!pages.isEmpty()) {
            reportPages();
            holdFor(START);
        }
    }
}
