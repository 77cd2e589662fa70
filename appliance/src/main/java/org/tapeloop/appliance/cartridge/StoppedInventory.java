package org.tapeloop.appliance.cartridge;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.tapeloop.appliance.state.LabelWarnings;
import org.tapeloop.appliance.state.StateDatabase;
import org.tapeloop.appliance.state.StoredLibrary;
import org.tapeloop.changer.ChangerModel;
import org.tapeloop.changer.catalog.ChangerModels;
import org.tapeloop.changer.element.CartridgeKind;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.operator.Operator;
import org.tapeloop.changer.operator.OperatorRefusal;
import org.tapeloop.changer.plan.Blueprint;

/** The inventory of a stopped library, read and changed directly in its database. */
record StoppedInventory(StateDatabase database, StoredLibrary stored) implements InventoryAccess {
    @Override
    public Blueprint blueprint() {
        ChangerModel model = ChangerModels.named(stored.model());
        return model.blueprint(stored.drives().size(), model.defaults().with(stored.settings()));
    }

    @Override
    public List<Placement> all() throws IOException {
        return database.load();
    }

    @Override
    public Optional<Placement> find(String label) throws IOException {
        return all().stream()
                .filter(cartridge -> cartridge.barcode().equals(label))
                .findFirst();
    }

    @Override
    public boolean isLoaded(Placement cartridge) {
        return false;
    }

    @Override
    public void checkNew(String label) throws IOException {
        if (find(label).isPresent()) {
            throw new OperatorRefusal("there is a cartridge " + label + " already");
        }
        if (all().size() >= Operator.MAX_CARTRIDGES) {
            throw new OperatorRefusal("a library knows at most " + Operator.MAX_CARTRIDGES + " cartridges");
        }
    }

    @Override
    public void add(String label, CartridgeKind kind) throws IOException {
        database.save(
                new Placement(
                        label,
                        kind,
                        InventoryAccess.freeCell(blueprint(), all()).orElse(Element.SHELF)),
                Map.of());
    }

    @Override
    public List<LabelWarnings.Warning> labelWarnings() throws IOException {
        return LabelWarnings.of(stored, all());
    }

    @Override
    public void forget(String label) throws IOException {
        database.forget(label);
    }
}
