package org.tapeloop.tools.cartridge;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.StringJoiner;
import org.tapeloop.appliance.cartridge.Cartridges;
import org.tapeloop.appliance.journal.LastWrite;
import org.tapeloop.tape.cartridge.CartridgeFacts;
import org.tapeloop.tape.cartridge.Salvaged;
import org.tapeloop.text.Plurals;
import org.tapeloop.text.Sizes;

/** The answers, for a person. */
final class CartridgeText {
    private CartridgeText() {}

    static String list(List<Cartridges.Summary> cartridges) {
        int width = cartridges.stream().mapToInt(each -> each.label().length()).reduce("LABEL".length(), Math::max);
        int writerWidth = cartridges.stream()
                .map(Cartridges.Summary::lastWrite)
                .mapToInt(write -> write == null ? 0 : write.writer().length())
                .reduce("WRITER".length(), Math::max);
        String start = "%-" + width + "s  %-9s  ";
        String rest = "%-10s  %9s  %17s  %13s  %9s  %-20s  %-" + writerWidth + "s  %s";
        StringJoiner lines = new StringJoiner("\n");
        lines.add(line(
                start + rest,
                "LABEL",
                "PLACE",
                "MEDIUM",
                "CAPACITY",
                "BYTES USED",
                "BLOCKS",
                "FILEMARKS",
                "LAST WRITE",
                "WRITER",
                ""));
        for (Cartridges.Summary cartridge : cartridges) {
            CartridgeFacts facts = cartridge.facts();
            LastWrite write = cartridge.lastWrite();
            lines.add(
                    facts == null
                            ? line(
                                    start + "%s",
                                    cartridge.label(),
                                    cartridge.place(),
                                    String.valueOf(cartridge.problem()))
                            : line(
                                    start + rest,
                                    cartridge.label(),
                                    cartridge.place(),
                                    facts.medium(),
                                    Sizes.format(facts.capacityBytes()),
                                    facts.usedBytes(),
                                    facts.blocks(),
                                    facts.filemarks(),
                                    write == null ? "" : write.time(),
                                    write == null ? "" : write.writer(),
                                    Objects.requireNonNullElse(
                                            cartridge.problem(), facts.writeProtected() ? "write-protected" : "")));
        }
        return lines.toString();
    }

    static String detail(Cartridges.Detail detail) {
        String columns = "%7s  %13s  %13s  %17s  %s";
        StringJoiner lines = new StringJoiner("\n").add(list(List.of(detail.cartridge())));
        for (Cartridges.Extent extent : detail.partitions()) {
            lines.add("\nPartition " + extent.partition() + ": "
                    + (extent.objects() == 0 ? "blank" : Plurals.count(extent.fileCount(), "file")));
            if (!extent.files().isEmpty()) {
                lines.add(line(columns, "FILE", "FIRST OBJECT", "BLOCKS", "BYTES STORED", ""));
            }
            extent.files()
                    .forEach(file -> lines.add(line(
                            columns,
                            file.file(),
                            file.firstObject(),
                            file.blocks(),
                            file.storedBytes(),
                            file.closed() ? "" : "no filemark")));
            if (extent.fileCount() > extent.files().size()) {
                lines.add("and " + (extent.fileCount() - extent.files().size()) + " more");
            }
        }
        return lines.toString();
    }

    static String verification(Verification found) {
        StringJoiner lines = new StringJoiner("\n");
        found.damaged()
                .forEach(damage -> lines.add(
                        line("Partition %d, object %d: %s", damage.partition(), damage.object(), damage.cause())));
        return lines.add(found.label() + ": read " + Plurals.count(found.objects(), "object") + ", "
                        + (found.damagedObjects() == 0 ? "all sound" : found.damagedObjects() + " damaged")
                        + (found.encryptedBlocks() == 0
                                ? ""
                                : "; " + found.encryptedBlocks() + " encrypted, and checked by CRC alone")
                        + ".")
                .toString();
    }

    static String salvage(Salvaged salvaged) {
        StringJoiner lines = new StringJoiner("\n");
        for (Salvaged.Part part : salvaged.partitions()) {
            String lost = part.lostObjects() > 0
                    ? "lost the last " + objects(part.lostObjects(), part.lostFilemarks())
                    : salvaged.manifestLost()
                            ? "no manifest says whether more was written"
                            : "lost nothing that was synced";
            lines.add("Partition " + part.partition() + ": kept " + objects(part.keptObjects(), part.keptFilemarks())
                    + "; " + lost
                    + (part.cutBytes() == 0
                            ? ""
                            : "; cut off " + Plurals.count(part.cutBytes(), "byte") + " that held no whole record")
                    + ".");
        }
        if (salvaged.manifestLost()) {
            lines.add("Both manifests were lost, and with them any write protection, WORM flag and cartridge memory. "
                    + "The medium and the capacity are now the library's for this cartridge.");
        }
        return lines.toString();
    }

    private static String objects(long objects, long filemarks) {
        return Plurals.count(objects - filemarks, "block") + " and " + Plurals.count(filemarks, "filemark");
    }

    static String whereIs(Cartridges.Summary cartridge) {
        return cartridge.label()
                + (cartridge.place().equals("shelf")
                        ? " is on the shelf, since no cell was free or the door is locked; tapeloop library insert puts it in."
                        : " is in " + cartridge.place() + ".");
    }

    static String made(Cartridges.Made made) {
        return "Made " + Plurals.count(made.inCells() + (long) made.onShelf(), made.medium() + " cartridge") + ", "
                + (made.first().equals(made.last()) ? made.first() : made.first() + " to " + made.last())
                + (made.onShelf() == 0
                        ? ", in the first free cells."
                        : ": " + made.inCells() + " in cells, and " + made.onShelf()
                                + " on the shelf, since no more cells were free or the door is locked.");
    }

    private static String line(String format, Object... cells) {
        return String.format(Locale.ROOT, format, cells).stripTrailing();
    }
}
