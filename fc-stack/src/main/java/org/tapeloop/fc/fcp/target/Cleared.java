package org.tapeloop.fc.fcp.target;

/**
 * What each {@link ClearingEvent} clears in the port, and for whom: FCP's clearing effects on logins and exchanges. What
 * it clears in a logical unit is up to that unit's rules. A row has one letter for each column: A for all initiators, I
 * for the one that acted, X for the one exchange, and a dot for nobody.
 */
enum Cleared {
    // Power on, LIP reset, LOGO/PLOGI, ABTS, PRLI/PRLO, TPRLO, target reset, clear task set, abort task set, LU reset
    PLOGI_PARAMETERS("AAI......."),
    /** They end with their exchanges. */
    OPEN_SEQUENCES("AAIXIAAAIA"),
    /** Always zero on a loop, so a login leaves nothing to clear. */
    LOGIN_BB_CREDIT("AAI......."),
    /** The loop port forgets its address and asks for its hard one. */
    ACQUIRED_ADDRESS("AA........"),
    PRLI_PARAMETERS("AAI.IA...."),
    OPEN_EXCHANGES("AAIXIAAAIA"),
    /** No device here uses CRN, so there is nothing to clear. */
    COMMAND_REFERENCE_NUMBER("AAI.IAA..A"),
    /** The finished exchanges that are kept for REC and SRR. */
    EXCHANGE_INFORMATION("AAI.IAA..A");

    /** Whose state a cell clears. */
    enum Reach {
        NOBODY,
        EXCHANGE,
        INITIATOR,
        ALL
    }

    private final String row;

    Cleared(String row) {
        this.row = row;
    }

    @SuppressWarnings("EnumOrdinal") // the constants are the table's columns
    Reach by(ClearingEvent event) {
        return switch (row.charAt(event.ordinal())) {
            case 'A' -> Reach.ALL;
            case 'I' -> Reach.INITIATOR;
            case 'X' -> Reach.EXCHANGE;
            default -> Reach.NOBODY;
        };
    }
}
