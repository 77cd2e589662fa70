package org.tapeloop.appliance.cartridge;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.appliance.library.Library;
import org.tapeloop.appliance.state.LabelWarnings;
import org.tapeloop.changer.element.CartridgeKind;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.operator.OperatorRefusal;
import org.tapeloop.changer.plan.Blueprint;

/**
 * The inventory of a running library. Changes go through the operator, so hosts get the unit attentions of a door that
 * was opened and closed.
 */
record RunningInventory(Library library) implements InventoryAccess {
    private static final Logger LOG = LoggerFactory.getLogger(RunningInventory.class);

    @Override
    public Blueprint blueprint() {
        return library.core().blueprint();
    }

    @Override
    public List<Placement> all() {
        return library.placements();
    }

    @Override
    public Optional<Placement> find(String label) {
        return library.placement(label);
    }

    @Override
    public boolean isLoaded(Placement cartridge) {
        return cartridge.place().isDrive();
    }

    @Override
    public void checkNew(String label) {
        library.checkNew(label);
    }

    @Override
    public void add(String label, CartridgeKind kind) throws IOException {
        library.adopt(label);
        Optional<Element> cell = InventoryAccess.freeCell(blueprint(), all());
        try {
            if (cell.isPresent()) {
                library.operate(() -> library.core().operator().insert(label, cell.get()::equals));
            }
        } catch (OperatorRefusal | IOException e) {
            // The cartridge is whole and recorded, and the caller is told where it is.
            LOG.warn("{} stays on the shelf: {}", label, e.getMessage());
        }
    }

    @Override
    public List<LabelWarnings.Warning> labelWarnings() {
        return library.labelWarnings();
    }

    @Override
    public void forget(String label) throws IOException {
        library.discard(label);
    }
}
