package org.tapeloop.appliance.vault;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBufAllocator;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.tapeloop.appliance.metrics.Metrics;
import org.tapeloop.appliance.state.DataFolder;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.text.Causes;
import org.tapeloop.vault.Environment;
import org.tapeloop.vault.Lease;
import org.tapeloop.vault.Vault;
import org.tapeloop.vault.VaultStatus;
import org.tapeloop.vault.format.VaultKey;
import org.tapeloop.vault.store.VaultException;
import org.tapeloop.vault.store.VaultException.Problem;

/** The vault of a data folder that this process holds, and writes to the vault from. */
public final class VaultService implements AutoCloseable {
    /** A library that has used its vault before starts without it after this long. */
    private static final Duration START_PATIENCE = Duration.ofSeconds(10);

    private final DataFolder folder;
    private final Connection connection;
    private final Lease lease;

    private @Nullable CartridgeStore cartridges;
    private @Nullable Vault vault;
    private boolean started;

    private VaultService(DataFolder folder, Connection connection, Lease lease) {
        this.folder = folder;
        this.connection = connection;
        this.lease = lease;
    }

    /** Throws what {@link #open} would, as far as that is known without asking the vault. */
    public static void check(VaultOptions options, Path data) throws IOException {
        VaultFile.resolve(options, data).map(VaultFile::keyFile).ifPresent(VaultKey::read);
    }

    /**
     * Takes the vault for a library that is about to start. One that has used this vault before also starts while it is
     * down or refusing. Empty if the folder has no vault.
     */
    public static Optional<VaultService> open(VaultOptions options, DataFolder folder, ByteBufAllocator allocator)
            throws IOException {
        return open(options, folder, allocator, Lease.Claim.OWN, true);
    }

    static Optional<VaultService> open(
            VaultOptions options, DataFolder folder, ByteBufAllocator allocator, Lease.Claim claim, boolean mayBeDown)
            throws IOException {
        Optional<VaultFile> resolved = VaultFile.resolve(options, folder.path());
        if (resolved.isEmpty()) {
            return Optional.empty();
        }
        VaultFile file = resolved.get();
        if (claim == Lease.Claim.FORCE && !file.isEstablished()) {
            throw new IllegalArgumentException(
                    "--force takes back a vault that this library has had; tapeloop vault restore takes over another's");
        }
        boolean familiar = file.isEstablished()
                && VaultFile.read(folder.path()).orElseThrow().location().equals(file.location());
        Connection connection = new Connection(file, allocator);
        try {
            Lease lease = connection.lease(
                    folder.path(),
                    claim,
                    options.retention(),
                    membership -> folder.reserve()
                            .lendTo(() -> file.with(membership, false).write(folder.path())));
            if (mayBeDown && familiar) {
                tryToAcquire(lease, connection.environment());
            } else {
                lease.acquire();
            }
            return Optional.of(new VaultService(folder, connection, lease));
        } catch (IOException | RuntimeException e) {
            connection.close();
            throw e;
        }
    }

    /** Throws only if the vault is another's or cannot be understood. The first round reports any other failure. */
    private static void tryToAcquire(Lease lease, Environment environment) throws IOException {
        CompletableFuture<Boolean> attempt = environment.start(() -> {
            try {
                lease.acquire();
            } catch (IOException e) {
                if (e instanceof VaultException refusal
                        && (refusal.problem() == Problem.TAKEN || refusal.problem() == Problem.UNFIT)) {
                    throw e;
                }
            }
            return true;
        });
        Environment.finish(attempt.completeOnTimeout(false, START_PATIENCE.toMillis(), TimeUnit.MILLISECONDS));
    }

    /** Makes the vault the backing of the cartridges, before any is opened, and begins to upload. */
    public void start(CartridgeStore store) {
        attach(store);
        startRounds();
    }

    void startRounds() {
        connection.threads.start(vault());
        started = true;
    }

    Vault attach(CartridgeStore store) {
        cartridges = store;
        vault = new Vault(store, new StoredInventory(folder), lease, connection.environment());
        return vault;
    }

    public VaultStatus status() {
        return vault().status();
    }

    /** As {@link Vault#requestSync}. */
    public long requestSync() {
        long ticket = vault().requestSync();
        connection.threads.urge();
        return ticket;
    }

    /** A cartridge whose folder cannot be read is left out. */
    public List<VaultStatus.Whereabouts> whereAre(List<String> labels) {
        List<VaultStatus.Whereabouts> found = new ArrayList<>();
        for (String label : labels) {
            try {
                found.add(vault().whereIs(label));
            } catch (IOException e) {
                LoggerFactory.getLogger(VaultService.class).debug("{} is left out: {}", label, Causes.withPath(e));
            }
        }
        return found;
    }

    public void bindMetrics(Metrics metrics) {
        metrics.gauge("vault_up", "1 while the vault takes uploads", () -> vault().isFailing() ? 0 : 1);
        metrics.gauge(
                "vault_backlog_bytes",
                "Synced records that the vault has not confirmed",
                () -> status().backlogBytes());
        metrics.gauge(
                "vault_backlog_cartridges",
                "Cartridges with changes that the vault has not confirmed",
                () -> status().unsafe().size());
        metrics.gauge(
                "vault_backlog_age_seconds",
                "The age of the oldest change that it has not confirmed",
                () -> status().backlogAgeSeconds());
        metrics.gauge(
                "vault_missing_objects",
                "Objects of the cartridges that the store has lost and the disk cannot replace",
                () -> status().missingObjects());
        metrics.counter("vault_sent_bytes", "Bytes of the objects that were stored", connection.repository::sentBytes);
        metrics.counter(
                "vault_fetched_bytes", "Bytes of the objects that were fetched", connection.repository::fetchedBytes);
        metrics.counter("vault_failures", "Rounds of uploads that failed", vault()::failedRounds);
    }

    public String describe() {
        return "Vault     " + connection.repository.store();
    }

    /** Before the drives are closed. */
    public void stopWaiting() {
        vault().stopWaiting();
    }

    private Vault vault() {
        return requireNonNull(vault);
    }

    /** After the drives are closed: uploads for a little longer, and gives the vault up. */
    @Override
    public void close() throws IOException {
        if (!started) {
            lease.release();
        }
        try {
            connection.close();
        } finally {
            if (cartridges != null) {
                cartridges.endVisits();
            }
        }
    }
}
