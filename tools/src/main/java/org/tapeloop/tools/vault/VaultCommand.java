package org.tapeloop.tools.vault;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.vault.StoppedVault;
import org.tapeloop.appliance.vault.VaultOptions;
import org.tapeloop.text.Durations;
import org.tapeloop.tools.api.ApiClient;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Spec;

/**
 * {@code tapeloop vault}: its options. Every command is looked at when any starts, so the work, which needs the vault's
 * classes, is in {@link VaultWork}.
 */
@Command(
        name = "vault",
        description = "Shows, fills, checks and restores the vault, which keeps the cartridges in S3 or on a NAS.")
public final class VaultCommand {
    private static final String AT =
            "As it was then: a time such as 2027-01-31T18:00Z, or how long ago, such as 36h (default: now).";

    @Option(
            names = "--data",
            paramLabel = "DIR",
            scope = ScopeType.INHERIT,
            description = "The library's folder, whether it runs or not (default: the running library at --http).")
    private @Nullable Path data;

    @Option(
            names = "--vault",
            paramLabel = "URL",
            scope = ScopeType.INHERIT,
            description = "s3://BUCKET/PREFIX or file:DIR (default: the one that the library's folder remembers).")
    private @Nullable String url;

    @Option(
            names = "--vault-endpoint",
            paramLabel = "URL",
            scope = ScopeType.INHERIT,
            description = "The S3 server, unless it is Amazon's.")
    private @Nullable String endpoint;

    @Option(
            names = "--vault-key-file",
            paramLabel = "FILE",
            scope = ScopeType.INHERIT,
            description = "Holds the key of an encrypted vault.")
    private @Nullable Path keyFile;

    @Mixin
    private final ApiClient api = new ApiClient();

    @Option(names = "--json", scope = ScopeType.INHERIT, description = "Prints JSON.")
    private boolean json;

    @Spec
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec spec;

    @Command(name = "status", description = "Shows what the vault holds, and what is not yet safe.")
    void status() throws IOException {
        work().status();
    }

    @Command(name = "sync", description = "Returns when all that hosts have synced is in the vault.")
    void sync(
            @Option(
                            names = "--force",
                            description =
                                    "For a stopped library: takes its vault back from a restore, mends a lost head or commit, and looks for lost objects.")
                    boolean force,
            @Option(
                            names = "--resend",
                            paramLabel = "LABEL",
                            description =
                                    "For a stopped library: sends that cartridge whole, since verify has found it damaged. Can be repeated.")
                    @Nullable
                    List<String> resent,
            @Option(
                            names = "--salvage",
                            description = "With --resend: gives up the blocks that neither the disk nor the store has.")
                    boolean salvage)
            throws IOException {
        work().sync(new StoppedVault.Mending(force, resent == null ? List.of() : resent, salvage));
    }

    @Command(name = "verify", description = "Fetches the cartridges from the vault, and checks every object.")
    void verify(
            @Parameters(paramLabel = "LABEL", description = "Which cartridges (default: all).") @Nullable
                    List<String> labels,
            @Option(names = "--at", paramLabel = "TIME", description = AT) @Nullable String at)
            throws IOException {
        work().verify(labels == null ? List.of() : labels, time(at));
    }

    @Command(
            name = "restore",
            description =
                    "Makes an empty folder the vault's library, with its names and cartridges. Tape data is fetched as it is read.")
    void restore(
            @Option(names = "--at", paramLabel = "TIME", description = AT) @Nullable String at,
            @Option(
                            names = "--force",
                            description =
                                    "Takes over from a library that runs or has crashed, which can then change nothing. Rebuilds a lost head.")
                    boolean force)
            throws IOException {
        work().restore(time(at), force);
    }

    @Command(
            name = "copy",
            description = "Gives a stopped library one cartridge from the vault that --vault names, or from its own.")
    void copy(
            @Parameters(paramLabel = "LABEL", description = "The cartridge's label in that vault.") String label,
            @Option(names = "--as", paramLabel = "LABEL", description = "The copy's label (default: the same).")
                    @Nullable
                    String newLabel,
            @Option(
                            names = "--salvage",
                            description = "Goes on past blocks that the vault has lost, which stay unreadable.")
                    boolean salvage,
            @Option(names = "--at", paramLabel = "TIME", description = AT) @Nullable String at)
            throws IOException {
        work().copy(label, time(at), newLabel == null ? label : newLabel, salvage);
    }

    private VaultWork work() {
        return new VaultWork(options(), data, api, spec.commandLine(), json);
    }

    private VaultOptions options() {
        VaultOptions options = url == null ? VaultOptions.NONE : VaultOptions.NONE.withUrl(url);
        options = endpoint == null ? options : options.withEndpoint(endpoint);
        return keyFile == null ? options : options.withKeyFile(keyFile);
    }

    /** A time needs its zone, and an age its unit, so that neither can be misread. */
    private static @Nullable Instant time(@Nullable String typed) {
        if (typed == null) {
            return null;
        }
        String text = typed.strip().toUpperCase(Locale.ROOT);
        try {
            return text.matches("[\\d.]+ *[A-Z]+")
                    ? Instant.now().minus(Durations.parse(text))
                    : OffsetDateTime.parse(text.replace(' ', 'T')).toInstant();
        } catch (DateTimeParseException | IllegalArgumentException e) {
            throw new IllegalArgumentException(
                    "'" + typed
                            + "' is neither a time with its zone, such as 2027-01-31T18:00Z, nor an age, such as 36h",
                    e);
        }
    }
}
