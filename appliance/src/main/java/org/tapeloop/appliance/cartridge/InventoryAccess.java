package org.tapeloop.appliance.cartridge;

import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.tapeloop.appliance.state.LabelWarnings;
import org.tapeloop.changer.element.CartridgeKind;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.plan.Blueprint;

/** What the cartridge operations need of the inventory, whether the library is running or stopped. */
interface InventoryAccess {
    Blueprint blueprint();

    List<Placement> all() throws IOException;

    Optional<Placement> find(String label) throws IOException;

    /** Whether a drive is using it. */
    boolean isLoaded(Placement cartridge);

    /** Throws {@link OperatorRefusal} if the label is taken, or the library can take no more cartridges. */
    void checkNew(String label) throws IOException;

    /** Records a cartridge whose folder is there: in a free cell if it can, or else on the shelf. */
    void add(String label, CartridgeKind kind) throws IOException;

    void forget(String label) throws IOException;

    List<LabelWarnings.Warning> labelWarnings() throws IOException;

    /** The first empty cell that is not the source of a cartridge in a drive, which a host will want to put back. */
    static Optional<Element> freeCell(Blueprint blueprint, List<Placement> cartridges) {
        Set<Element> taken = new HashSet<>();
        for (Placement cartridge : cartridges) {
            taken.add(cartridge.place());
            Element home = cartridge.source();
            if (cartridge.place().isDrive() && home != null) {
                taken.add(home);
            }
        }
        return blueprint.elements(ElementType.STORAGE).stream()
                .filter(cell -> !taken.contains(cell))
                .findFirst();
    }
}
