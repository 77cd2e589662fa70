package org.tapeloop.tools.host;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tapeloop.host.Inventory;
import org.tapeloop.host.LibraryClient;
import org.tapeloop.host.Place;
import org.tapeloop.host.PlaceKind;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code tapeloop host move}. */
@Command(name = "move", description = "Moves a cartridge. A drive that holds it is unloaded first.")
final class MoveCommand extends Subcommand {
    private static final String HOME = "home";

    @Parameters(
            index = "0",
            paramLabel = "SOURCE",
            description =
                    "A barcode, slot:N (from 1), drive:N (from 0), cap:N or ptp:N (from 1), or an element address.")
    private String source = "";

    @Parameters(
            index = "1",
            paramLabel = "DESTINATION",
            description = "A place named likewise, or home: the slot that it came from, or else a free one.")
    private String destination = "";

    record Moved(@Nullable String barcode, String source, String destination) implements Result {
        @Override
        public List<String> lines() {
            return List.of("Moved " + Objects.requireNonNullElse(barcode, "the cartridge") + " from " + source + " to "
                    + destination);
        }
    }

    @Override
    void run() throws IOException {
        Inventory.checkName(source);
        Inventory.checkName(destination);
        Moved moved;
        try (Session session = attach()) {
            LibraryClient library = session.library();
            Inventory inventory = library.inventory();
            Place from = inventory.find(source);
            boolean home = destination.equalsIgnoreCase(HOME);
            if (home && from.full() && from.kind() == PlaceKind.SLOT) {
                throw new IOException(from.cartridge() + " is at home already, in " + from);
            }
            Place to = home ? inventory.homeOf(from) : inventory.find(destination);
            session.onInterrupt(() -> "; a move that has begun may still be completed");
            library.move(from, to, inventory);
            moved = new Moved(from.barcode().isEmpty() ? null : from.barcode(), from.toString(), to.toString());
        }
        print(moved, out());
    }
}
