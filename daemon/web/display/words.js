// What the display says itself, in the locales that the configuration allows.

export const WORDS = {
  en: {
    locked: 'Paused while driving',
    lockedApp: (/** @type {string} */ app) => `${app} comes back when the car stops.`,
    offline: 'Reconnecting',
    offlineApp: (/** @type {string} */ app) => `${app} is paused until the car answers.`,
    elsewhere: 'This display is open in another window.',
    home: 'Home',
  },
  ar: {
    locked: 'متوقف مؤقتًا أثناء القيادة',
    lockedApp: (/** @type {string} */ app) => `يعود ${app} عند توقف السيارة.`,
    offline: 'جارٍ إعادة الاتصال',
    offlineApp: (/** @type {string} */ app) => `${app} متوقف مؤقتًا حتى تستجيب السيارة.`,
    elsewhere: 'هذه الشاشة مفتوحة في نافذة أخرى.',
    home: 'الرئيسية',
  },
};
