package org.tapeloop.tools.vault;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.http.Json;
import org.tapeloop.appliance.state.DataFolder;
import org.tapeloop.appliance.vault.StoppedVault;
import org.tapeloop.appliance.vault.SyncWait;
import org.tapeloop.appliance.vault.VaultOptions;
import org.tapeloop.tape.cartridge.CartridgeSpec;
import org.tapeloop.text.Plurals;
import org.tapeloop.tools.api.ApiClient;
import org.tapeloop.tools.api.StoppedLibrary;
import org.tapeloop.tools.output.Progress;
import org.tapeloop.vault.Damage;
import org.tapeloop.vault.VaultStatus;
import org.tapeloop.vault.store.Location;
import picocli.CommandLine;

/** Carries out the subcommands of {@code tapeloop vault}: through the API if the library runs, and otherwise by itself. */
record VaultWork(VaultOptions options, @Nullable Path data, ApiClient api, CommandLine command, boolean json) {
    private record Answer(@Nullable VaultStatus vault) {}

    private record Copied(String label, List<Damage> damage) {}

    void status() throws IOException {
        VaultStatus status;
        if (data == null && options.url() != null) {
            status = StoppedVault.status(options);
        } else {
            try (DataFolder folder = stoppedLibrary()) {
                status = folder == null ? ask() : StoppedVault.status(options, folder);
            }
        }
        print(status, VaultText.status(status, data != null || options.url() == null));
    }

    void sync(StoppedVault.Mending mending) throws IOException {
        if (mending.salvage() && mending.resent().isEmpty()) {
            throw new IllegalArgumentException("--salvage needs --resend, with the cartridge's label");
        }
        VaultStatus status;
        AtomicLong most = new AtomicLong();
        try (DataFolder folder = stoppedLibrary();
                Progress progress = Progress.onTerminal(command.getErr(), "Uploading")) {
            Consumer<VaultStatus> show = now -> progress.show(
                    most.accumulateAndGet(now.backlogBytes(), Math::max) - now.backlogBytes(), most.get());
            if (folder != null) {
                status = StoppedVault.sync(options, folder, mending, show);
            } else if (mending.force() || !mending.resent().isEmpty()) {
                throw new IllegalArgumentException(
                        (mending.force() ? "--force" : "--resend") + " needs --data, and the library stopped");
            } else {
                ask();
                status = SyncWait.until(
                        api.call("POST", "/vault/sync", null).get("ticket").asLong(), () -> {
                            VaultStatus now = ask();
                            show.accept(now);
                            return now;
                        });
            }
        }
        if (status.missingObjects() > 0) {
            throw new IOException("all that is new has been sent, but " + VaultText.loss(status));
        }
        print(status, "All that hosts had synced is safe in " + status.location() + ".");
    }

    void verify(List<String> labels, @Nullable Instant time) throws IOException {
        if (data == null && options.url() == null) {
            throw new IllegalArgumentException("name the vault with --vault, or its library with --data");
        }
        StoppedVault.Verified found;
        try (Progress progress = Progress.onTerminal(command.getErr(), "Verifying")) {
            found = StoppedVault.verify(options, data, time, labels, progress::show);
        }
        print(found, VaultText.verified(found));
        long lost = found.damage().stream().filter(damage -> !damage.givenUp()).count();
        if (lost > 0) {
            throw new IOException("the vault has " + Plurals.count(lost, "missing or damaged object"));
        }
    }

    void restore(@Nullable Instant time, boolean force) throws IOException {
        StoppedVault.Restored restored = StoppedVault.restore(options, requireData(), time, force);
        print(restored, VaultText.restored(restored, requireData()));
    }

    void copy(String label, @Nullable Instant time, String newLabel, boolean salvage) throws IOException {
        List<Damage> damage = new ArrayList<>();
        CartridgeSpec.checkLabel(newLabel);
        try (DataFolder folder = DataFolder.open(requireData(), this::refuseToMakeLibrary)) {
            StoppedVault.copy(options, label, time, folder, newLabel, found -> {
                if (!salvage) {
                    found.requireGivenUp();
                }
                damage.add(found);
            });
        } catch (DataFolder.InUseException e) {
            throw new IOException("the library in " + data + " is running; stop it for the copy", e);
        }
        print(new Copied(newLabel, damage), VaultText.copied(label, newLabel, damage));
    }

    /** Null if the library runs, and {@link #api} then leads to it. */
    private @Nullable DataFolder stoppedLibrary() throws IOException {
        return StoppedLibrary.openOrFindRunning(data, api, this::refuseToMakeLibrary);
    }

    private void refuseToMakeLibrary() {
        throw new IllegalArgumentException("there is no library in " + data);
    }

    private Path requireData() {
        if (data == null) {
            throw new IllegalArgumentException("name the library's folder with --data");
        }
        return data;
    }

    private VaultStatus ask() throws IOException {
        VaultStatus status = Json.read(api.send("GET", "/vault", "application/json", new byte[0]), Answer.class)
                .vault();
        if (status == null) {
            throw new IOException("the running library has no vault; start it with --vault");
        } else if (options.url() != null
                && !Location.parse(options.url(), null).url().equals(status.location())) {
            throw new IOException("the running library has another vault, " + status.location());
        }
        return status;
    }

    private void print(Object answer, String text) {
        command.getOut().println(json ? Json.write(answer).strip() : text);
        command.getOut().flush();
    }
}
