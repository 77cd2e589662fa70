package org.tapeloop.vault;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.text.Causes;
import org.tapeloop.text.Plurals;

/** Starts a {@link Collector} when one is due, and hands what that finds missing to the uploader, on whose thread it runs. */
final class Sweeper {
    /** Old data is collected four times in the retention time, within these bounds. The first time comes sooner. */
    private static final Duration MIN_EVERY = Duration.ofSeconds(10);

    private static final Duration MAX_EVERY = Duration.ofDays(1);
    private static final Duration FIRST_WITHIN = Duration.ofMinutes(10);
    private static final Logger LOG = LoggerFactory.getLogger(Sweeper.class);

    private final Lease lease;
    private final Catalog catalog;
    private final Uploader uploader;
    private final Environment environment;
    private Instant begun;
    private @Nullable CompletableFuture<?> collection;

    /** What the last collection has found missing, until repairs are planned. */
    private volatile @Nullable NumberSet found;

    private volatile long missingObjects;

    Sweeper(Lease lease, Catalog catalog, Uploader uploader, Environment environment) {
        this.lease = lease;
        this.catalog = catalog;
        this.uploader = uploader;
        this.environment = environment;
        begun = environment.clock().instant();
    }

    /** From any thread: how many objects of the cartridges are lost, and cannot be sent again. */
    long missingObjects() {
        return missingObjects;
    }

    /** After a round of uploads that has worked. */
    void collectIfDue(Instant now) throws IOException {
        boolean idle = collection == null || collection.isDone();
        planRepairs();
        Duration quarter = lease.head().retention().dividedBy(4);
        Duration every = Collections.max(
                List.of(MIN_EVERY, Collections.min(List.of(quarter, collection == null ? FIRST_WITHIN : MAX_EVERY))));
        if (!idle || begun.plus(every).isAfter(now)) {
            return;
        }
        long through = uploader.collectableThrough();
        catalog.renew(); // the history can begin only at a full commit
        begun = now;
        Collector collector = new Collector(lease, through, now);
        collection = CompletableFuture.runAsync(() -> collect(collector), environment.collector());
    }

    /** Looks for lost objects now, and deletes nothing. */
    void findLosses() throws IOException {
        if (catalog.open().last() != null) {
            catalog.renew();
            found = new Collector(lease, 0, begun).run().missing();
            planRepairs();
        }
    }

    private void collect(Collector collector) {
        String obstacle;
        try {
            Collector.Result result = collector.run();
            LOG.debug("Deleted {} objects that the vault no longer needs", result.deleted());
            found = result.missing();
            obstacle = result.loss();
        } catch (IOException e) {
            obstacle = Causes.withPath(e);
        }
        if (obstacle != null) {
            LOG.warn("Old data stays in the vault for now: {}", obstacle);
        }
    }

    private void planRepairs() throws IOException {
        NumberSet missing = found;
        if (missing != null) {
            missingObjects = missing.size() == 0 ? 0 : missing.size() - uploader.repair(missing);
            found = null;
            if (missingObjects > 0) {
                LOG.error(
                        "The vault has lost {} that this disk does not have; tapeloop vault verify names the cartridges",
                        Plurals.count(missingObjects, "object"));
            }
        }
    }
}
