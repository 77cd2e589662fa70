package org.tapeloop.changer.ibm3570;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.operator.OperatorAction;

/** The last cell from which each cartridge was moved. The inventory keeps only its last place, which may be a drive. */
final class Origins {
    private final Map<String, Element> cells = new HashMap<>();

    Origins(TapeLibrary library) {
        library.robot().addListener((move, barcode, outcome) -> {
            if (barcode != null
                    && isCell(move.from())
                    && library.inventory().at(move.from()).isEmpty()) {
                cells.put(barcode, move.from());
            }
        });
        library.operator().addListener(action -> {
            if (action instanceof OperatorAction.Remove removal) {
                cells.remove(removal.barcode());
            }
        });
    }

    static boolean isCell(Element element) {
        return element.type() == ElementType.STORAGE || element.type() == ElementType.IMPORT_EXPORT;
    }

    Optional<Element> of(Placement cartridge) {
        return Optional.ofNullable(cartridge.source())
                .map(source -> isCell(source) ? source : cells.get(cartridge.barcode()));
    }
}
