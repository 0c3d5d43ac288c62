/** The origin that the script was fetched from. The daemon writes it ahead of the files of `order.txt`. */
declare const DAEMON_ORIGIN: string;
