package org.tapeloop.tools.library;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.api.CartridgeApi;
import org.tapeloop.appliance.cartridge.Cartridges;
import org.tapeloop.appliance.journal.Action;
import org.tapeloop.appliance.journal.Entry;
import org.tapeloop.appliance.journal.Journal;
import org.tapeloop.text.Plurals;
import org.tapeloop.text.Sizes;
import org.tapeloop.tools.cartridge.CartridgeAccess;
import org.tapeloop.tools.output.Table;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code tapeloop library history}. */
@Command(name = "history", description = "Shows who moved, wrote or changed which cartridge, and when.")
final class HistoryCommand implements Callable<Integer> {
    @Parameters(arity = "0..1", paramLabel = "LABEL", description = "Only this cartridge, which may have been deleted.")
    private @Nullable String label;

    @Option(names = "--limit", paramLabel = "N", description = "How many of the newest entries (default: 100).")
    private int limit = CartridgeApi.DEFAULT_HISTORY;

    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "The library's folder, served or not (default: ask the library at --http).")
    private @Nullable Path data;

    @ParentCommand
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private LibraryCommand library;

    @Override
    public Integer call() throws IOException {
        if (limit < 1) {
            throw new IllegalArgumentException("--limit takes a number above 0, not " + limit);
        }
        List<Entry> entries = CartridgeAccess.with(library.api(), data, false, this::newest);
        library.print(new CartridgeApi.History(entries), text(entries));
        return 0;
    }

    private List<Entry> newest(Cartridges cartridges) throws IOException {
        List<Entry> entries = new ArrayList<>();
        long before = Long.MAX_VALUE;
        while (entries.size() < limit) {
            List<Entry> page = cartridges.history(label, before, Math.min(limit - entries.size(), Journal.MAX_PAGE));
            entries.addAll(page);
            if (page.size() < Journal.MAX_PAGE) {
                break;
            }
            before = page.get(page.size() - 1).id();
        }
        return entries;
    }

    /** The newest comes last, where a terminal leaves it in view. */
    private String text(List<Entry> newestFirst) {
        if (newestFirst.isEmpty()) {
            return "The journal has no entry" + (label == null ? "." : " for " + label + ".");
        }
        Table table = new Table("TIME", "WHO", "ACTION", "CARTRIDGE", "PLACE", "");
        for (int i = newestFirst.size() - 1; i >= 0; i--) {
            Entry entry = newestFirst.get(i);
            table.add(
                    entry.time(),
                    entry.actor(),
                    entry.action().name().toLowerCase(Locale.ROOT),
                    entry.label(),
                    entry.from() == null ? entry.place() : entry.from() + " to " + entry.place(),
                    extentOf(entry));
        }
        return String.join("\n", table.lines());
    }

    private static String extentOf(Entry entry) {
        Entry.Extent extent = entry.extent();
        if (extent == null) {
            return "";
        }
        String start = "from object " + extent.firstObject()
                + (extent.partition() == 0 ? "" : " of partition " + extent.partition());
        if (entry.action() == Action.ERASED) {
            return start;
        }
        String amount = "%s in %s and %s"
                .formatted(
                        Sizes.format(extent.bytes()),
                        Plurals.count(extent.blocks(), "block"),
                        Plurals.count(extent.filemarks(), "filemark"));
        return entry.action() == Action.WROTE ? amount + ", " + start + ", until " + extent.until() : amount;
    }
}
