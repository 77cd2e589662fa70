package org.tapeloop.tools.cartridge;

import java.io.Console;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.api.CartridgeApi;
import org.tapeloop.appliance.cartridge.Cartridges;
import org.tapeloop.appliance.http.Json;
import org.tapeloop.tape.cartridge.CartridgeSpec;
import org.tapeloop.tape.cartridge.Salvaged;
import org.tapeloop.tape.image.ImageFile;
import org.tapeloop.tape.image.ImageFormat;
import org.tapeloop.text.Choices;
import org.tapeloop.text.Plurals;
import org.tapeloop.text.Sizes;
import org.tapeloop.tools.api.ApiClient;
import org.tapeloop.tools.output.Progress;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Spec;

/** Each subcommand is written once, against {@link Cartridges}, for a stopped library and a running one. */
@Command(name = "cartridge", description = "Makes, inspects, repairs, imports and exports cartridges.")
public final class CartridgeCommand {
    private static final String LABEL = "The cartridge's label.";

    record SalvageReport(Salvaged salvage, Verification verification) {}

    record Exported(String label, String file, String format, long objects, long bytes) {}

    @Mixin
    private final ApiClient api = new ApiClient();

    @Option(
            names = "--data",
            paramLabel = "DIR",
            scope = ScopeType.INHERIT,
            description = "The library's folder, served or not (default: ask the library at --http).")
    private @Nullable Path data;

    @Option(names = "--json", scope = ScopeType.INHERIT, description = "Prints JSON.")
    private boolean json;

    @Spec
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec spec;

    @Command(name = "create", description = "Makes a blank cartridge, or many, in the first free cells.")
    void create(
            @Parameters(
                            paramLabel = "LABEL",
                            arity = "0..1",
                            description = "The cartridge's label, or the first of many.")
                    @Nullable
                    String label,
            @Option(
                            names = "--count",
                            paramLabel = "N",
                            description = "Makes so many, counting up from LABEL or from the library's own labels.")
                    @Nullable
                    Integer count,
            @Option(names = "--to", paramLabel = "LAST", description = "Makes every label from LABEL to this one.")
                    @Nullable
                    String last,
            @Mixin Kind kind)
            throws IOException {
        if (last == null ? label == null && count == null : label == null || count != null) {
            throw new IllegalArgumentException("give LABEL, or [LABEL] --count N, or LABEL --to LAST");
        }
        if (label != null && count == null && last == null) {
            Cartridges.Blank blank = kind.blank(label);
            Cartridges.Summary made = with(true, library -> library.create(blank));
            print(made, CartridgeText::whereIs);
            warn(made.warning());
        } else {
            Cartridges.Batch batch = new Cartridges.Batch(label, last, count, kind.medium, kind.capacityBytes(), false);
            Cartridges.Made made = with(true, library -> library.createAll(batch));
            print(made, CartridgeText::made);
            warn(made.warning());
        }
    }

    @Command(name = "list", description = "Lists the cartridges, those on the shelf too.")
    void list() throws IOException {
        print(new CartridgeApi.Listing(with(false, Cartridges::list)), all -> CartridgeText.list(all.cartridges()));
    }

    @Command(name = "show", description = "Shows a cartridge's partitions, files and blocks.")
    void show(@Parameters(paramLabel = "LABEL", description = LABEL) String label) throws IOException {
        print(with(false, library -> library.show(label)), CartridgeText::detail);
    }

    @Command(name = "verify", description = "Reads every record and checks it. Exits 1 if one is damaged.")
    void verify(@Parameters(paramLabel = "LABEL", description = LABEL) String label) throws IOException {
        report(with(false, library -> check(library, label)));
    }

    @Command(name = "repair", description = "Rebuilds the index and the manifests, then verifies.")
    void repair(
            @Parameters(paramLabel = "LABEL", description = LABEL) String label,
            @Option(
                            names = "--salvage",
                            description =
                                    "Also for a cartridge that cannot be loaded: keeps every whole record, and says what was lost.")
                    boolean salvage)
            throws IOException {
        if (!salvage) {
            report(with(false, library -> check(library, library.repair(label).label())));
            return;
        }
        Verification found = with(false, library -> {
            Salvaged salvaged = library.salvage(label);
            if (!json) {
                // At once, since the loss has happened even if the verifying is interrupted.
                print(salvaged, CartridgeText::salvage);
            }
            Verification verified = check(library, library.repair(label).label());
            print(new SalvageReport(salvaged, verified), done -> CartridgeText.verification(verified));
            return verified;
        });
        requireSound(found);
    }

    @Command(name = "protect", description = "Sets a cartridge's write-protect switch.")
    void protect(
            @Parameters(paramLabel = "LABEL", description = LABEL) String label,
            @Option(names = "--off", description = "Makes it writable again.") boolean off)
            throws IOException {
        print(
                with(false, library -> library.protect(label, !off)),
                done -> label + (off ? " is writable." : " is write-protected."));
    }

    @Command(name = "delete", description = "Deletes a cartridge and its data, for good. It asks first.")
    void delete(
            @Parameters(paramLabel = "LABEL", description = LABEL) String label,
            @Option(
                            names = {"-y", "--yes"},
                            description = "Does not ask.")
                    boolean yes)
            throws IOException {
        CartridgeSpec.checkLabel(label);
        if (!yes) {
            confirm(label);
        }
        print(
                with(false, library -> {
                    library.delete(label);
                    return Map.of("deleted", label);
                }),
                done -> "Deleted " + label + ".");
    }

    @Command(
            name = "import",
            description =
                    "Makes a cartridge of a SIMH, E11, TPC, AWSTAPE or HET image, or of an mhvtl cartridge's folder.")
    void importImage(
            @Parameters(paramLabel = "FILE", description = "The image, plain or compressed with gzip, bzip2 or xz.")
                    Path file,
            @Option(names = "--barcode", required = true, paramLabel = "LABEL", description = LABEL) String label,
            @Mixin Kind kind,
            @Option(
                            names = "--format",
                            paramLabel = "simh|e11|tpc|aws|het",
                            description = "Default: the content tells, except for TPC.")
                    @Nullable
                    String named,
            @Option(names = "--partition", paramLabel = "N", description = "Only this partition of an mhvtl cartridge.")
                    @Nullable
                    Integer partition,
            @Option(
                            names = "--no-limits",
                            description = "Takes an image that looks like endless input or a compression bomb.")
                    boolean noLimits)
            throws IOException {
        Cartridges.Blank blank = kind.blank(label);
        ImageFile.Format format = named == null ? null : Choices.parse(ImageFile.Format.class, named);
        Imported imported;
        try (ImageSource source = new ImageSource(file, format, partition, !noLimits);
                Progress progress = progress("Importing")) {
            imported = with(true, library -> source.importTo(library, blank, progress));
        }
        print(imported, done -> done.text(file));
        warn(imported.cartridge().warning());
    }

    @Command(name = "export", description = "Writes a cartridge as a SIMH or AWSTAPE image.")
    void export(
            @Parameters(paramLabel = "LABEL", description = LABEL) String label,
            @Parameters(paramLabel = "FILE", description = "The image to write.") Path file,
            @Option(
                            names = "--format",
                            paramLabel = "simh|aws",
                            description = "Default: aws if the name ends in .aws, or else simh.")
                    @Nullable
                    String named,
            @Option(names = "--partition", paramLabel = "N", description = "Which partition, if there are several.")
                    @Nullable
                    Integer partition,
            @Option(names = "--force", description = "Replaces a file that is there.") boolean force)
            throws IOException {
        ImageFormat format = named == null ? formatOf(file) : Choices.parse(ImageFormat.class, named);
        if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
            if (!Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) {
                throw new IOException(file + " is not a plain file");
            } else if (!force && Files.size(file) > 0) {
                throw new IOException(file + " exists; --force replaces it");
            }
        }
        print(
                with(false, library -> {
                    Export export = Export.of(library.show(label), partition);
                    try (Progress progress = progress("Exporting")) {
                        return new Exported(
                                label,
                                file.toString(),
                                format.name().toLowerCase(Locale.ROOT),
                                export.extent().objects(),
                                export.write(library, file, format, force, progress));
                    }
                }),
                done -> "Exported " + label + " to " + file + " (" + done.format() + "): "
                        + Plurals.count(done.objects(), "object") + " in " + done.bytes() + " bytes.");
    }

    private static ImageFormat formatOf(Path file) {
        String name = file.toString().toLowerCase(Locale.ROOT);
        if (name.endsWith(".het")) {
            throw new IllegalArgumentException("HET is only imported; name the file .aws, which Hercules reads too");
        }
        return name.endsWith(".aws") ? ImageFormat.AWS : ImageFormat.SIMH;
    }

    @SuppressWarnings("SystemConsoleNull") // where a JDK has a console without a terminal, the answer is read from it
    private void confirm(String label) throws IOException {
        Console console = System.console();
        if (console == null) {
            throw new IllegalArgumentException(
                    "there is no terminal to ask on; --yes deletes " + label + " without asking");
        }
        String answer = console.readLine("Delete %s and all its data, for good? [y/N] ", label);
        if (answer == null || !answer.strip().matches("(?i)y(es)?")) {
            throw new IOException(label + " was not deleted");
        }
    }

    private Verification check(Cartridges library, String label) throws IOException {
        try (Progress progress = progress("Verifying")) {
            return Verification.of(library, label, progress);
        }
    }

    private void report(Verification found) throws IOException {
        print(found, CartridgeText::verification);
        requireSound(found);
    }

    private static void requireSound(Verification found) throws IOException {
        if (found.damagedObjects() > 0) {
            throw new IOException(found.label() + " has " + Plurals.count(found.damagedObjects(), "damaged object"));
        }
    }

    private <T> T with(boolean mayMakeLibrary, CartridgeAccess.Work<T> work) throws IOException {
        return CartridgeAccess.with(api, data, mayMakeLibrary, work);
    }

    private void warn(@Nullable String warning) {
        if (warning != null) {
            spec.commandLine().getErr().println("Warning: " + warning + ".");
            spec.commandLine().getErr().flush();
        }
    }

    private Progress progress(String work) {
        return Progress.onTerminal(spec.commandLine().getErr(), work);
    }

    private <T> void print(T answer, Function<T, String> text) {
        PrintWriter out = spec.commandLine().getOut();
        out.println(json ? Json.write(answer).strip() : text.apply(answer));
        out.flush();
    }

    /** The options of a cartridge that is to be made. */
    static final class Kind {
        @Option(names = "--capacity", paramLabel = "SIZE", description = "Such as 800GB (default: the library's).")
        private @Nullable String capacity;

        @Option(
                names = "--medium",
                paramLabel = "KIND",
                description =
                        "Such as LTO-4 (default: what the label's suffix names, or else that of the first drive).")
        private @Nullable String medium;

        Cartridges.Blank blank(String label) {
            CartridgeSpec.checkLabel(label);
            return new Cartridges.Blank(label, medium, capacityBytes());
        }

        @Nullable
        Long capacityBytes() {
            return capacity == null ? null : Sizes.parse(capacity);
        }
    }
}
